//! Decodes finished code by the table of forms, so that a listing shows the real bytes.

use super::fields::Field;
use super::forms;
use crate::backend::{Code, Decoded, Names};

pub(super) fn disassemble(code: &Code, names: &dyn Names) -> Vec<Decoded> {
    let words = code.bytes.as_chunks().0.iter().copied().map(u32::from_le_bytes);
    words.zip((0..).step_by(4)).map(|(word, offset)| decode(word, offset, code, names)).collect()
}

fn decode(word: u32, offset: u32, code: &Code, names: &dyn Names) -> Decoded {
    let form = forms::ALL.iter().find(|form| form.matches(word)).expect("every word has a form");
    let bytes = offset..offset + 4;
    let linked =
        code.relocations_in(bytes.clone()).first().map(|(_, it)| names.immediate(it.target()));
    let mut target = None;
    let spell = |(index, &field): (usize, &Field)| match (
        field,
        linked.as_ref().filter(|_| index + 1 == form.fields.len()),
    ) {
        (Field::Unsigned { .. }, Some(name)) => format!(":lo12:{name}"),
        (_, Some(name)) => name.clone(),
        (Field::Distance { .. }, None) => {
            names.label(*target.insert(offset.wrapping_add(field.unpack(word) as u32)))
        }
        (_, None) => field.spell(field.unpack(word)),
    };
    let text = form.spell(form.fields.iter().enumerate().map(spell));
    Decoded { bytes, text, target }
}

#[cfg(test)]
mod tests {
    use std::process::Command;

    use super::*;

    /// Values from all over a field's range, both ends included. Registers differ between fields.
    fn sample(field: Field, position: i64, round: i64) -> i64 {
        let spread =
            |low: i64, high: i64| [low, high, low + 1, (low + 2 * high) / 3][round as usize];
        match field {
            Field::XOrSp(_) if round == 3 => 31,
            Field::X(_) | Field::XOrSp(_) | Field::W(_) | Field::D(_) | Field::S(_) => {
                [0, 27, 9, 18][round as usize] + position
            }
            Field::Unsigned { bits, step, .. } => spread(0, (1 << bits) - 1) * step,
            Field::Signed { bits, step, .. } => {
                spread(-(1 << (bits - 1)), (1 << (bits - 1)) - 1) * step
            }
            Field::Distance { bits, .. } => spread(-(1 << (bits - 1)), (1 << (bits - 1)) - 1) * 4,
            Field::Condition(_) => spread(0, 13),
            Field::Logical => [7, !8, 0x0ff0_0ff0_0ff0_0ff0, 0x5555_5555_5555_5555][round as usize],
            Field::LeftShift => spread(1, 63),
            Field::Linked => 0,
        }
    }

    /// Each form with several sets of operands: its word, and the text that it is meant to have.
    fn samples() -> Vec<(u32, String)> {
        let rounds = forms::ALL.iter().flat_map(|form| (0..4).map(move |round| (form, round)));
        let make = |((form, round), offset): ((&&forms::Form, i64), i64)| {
            let values: Vec<_> =
                form.fields.iter().zip(0..).map(|(&it, at)| sample(it, at, round)).collect();
            let text =
                form.spell(form.fields.iter().zip(&values).map(|(field, &value)| match field {
                    Field::Distance { .. } => format!("#{}", offset + value),
                    _ => field.spell(value),
                }));
            (form.encode(&values).unwrap(), text.replace(", .", &format!(", #{offset}")))
        };
        rounds.zip((0..).step_by(4)).map(make).collect()
    }

    /// The words of an instruction, with numbers in one notation.
    fn tokens(text: &str) -> Vec<String> {
        let text = text.split("//").next().unwrap().replace('[', "[ ").replace(']', " ]");
        let normal = |token: &str| match token.trim_start_matches('#').strip_prefix("0x") {
            Some(digits) => (u64::from_str_radix(digits, 16).unwrap() as i64).to_string(),
            None => token.trim_start_matches('#').to_owned(),
        };
        text.split([' ', '\t', ',']).filter(|token| !token.is_empty()).map(normal).collect()
    }

    fn objdump(words: &[u32], style: &str) -> Vec<Vec<String>> {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, words.iter().flat_map(|word| word.to_le_bytes()).collect::<Vec<_>>())
            .unwrap();
        let output = Command::new("aarch64-linux-gnu-objdump")
            .args(["-Dz", "-b", "binary", "-m", "aarch64", "--no-show-raw-insn", "-M", style])
            .arg(file.path())
            .output()
            .unwrap();
        let text = String::from_utf8(output.stdout).unwrap();
        text.lines().filter_map(|line| Some(tokens(line.split_once(":\t")?.1))).collect()
    }

    #[test]
    #[ignore = "needs aarch64-linux-gnu-objdump"]
    fn every_form_is_read_back_by_objdump() {
        let (words, texts): (Vec<u32>, Vec<String>) = samples().into_iter().unzip();
        let (aliases, plain) = (objdump(&words, "aliases"), objdump(&words, "no-aliases"));
        assert_eq!((aliases.len(), plain.len()), (words.len(), words.len()));
        for ((text, alias), plain) in texts.iter().zip(aliases).zip(plain) {
            assert!(
                [&alias, &plain].contains(&&tokens(text)),
                "{text} is read as {alias:?} or {plain:?}"
            );
        }
    }
}
