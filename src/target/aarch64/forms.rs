//! Every instruction form that is emitted, one row each. Encoder and disassembler share the table.

use super::fields::Field::{self, *};

pub(super) struct Form {
    /// The instruction with all its fields zero.
    pattern: u32,
    /// Its text, with `{}` for each field.
    syntax: &'static str,
    pub fields: &'static [Field],
}

const RD: Field = X(0);
const RN: Field = X(5);
const RM: Field = X(16);
const SD: Field = XOrSp(0);
const SN: Field = XOrSp(5);
const SMALL: Field = Unsigned { at: 10, bits: 12, step: 1 };
const SHIFT: Field = Unsigned { at: 10, bits: 6, step: 1 };
const HALF: Field = Unsigned { at: 5, bits: 16, step: 1 };
const HALF_SHIFT: Field = Unsigned { at: 21, bits: 2, step: 16 };
const NEAR: Field = Signed { at: 12, bits: 9, step: 1 };
const WORDS: Field = Unsigned { at: 10, bits: 12, step: 8 };
const HALVES: Field = Unsigned { at: 10, bits: 12, step: 4 };
const QUARTERS: Field = Unsigned { at: 10, bits: 12, step: 2 };
const PAIR: Field = Signed { at: 15, bits: 7, step: 8 };

macro_rules! forms {
    ($($name:ident $pattern:literal $syntax:literal $($field:expr),*;)*) => {
        $(pub(super) const $name: &Form =
            &Form { pattern: $pattern, syntax: $syntax, fields: &[$($field),*] };)*

        /// A special case comes before its general form.
        pub(super) const ALL: &[&Form] = &[$($name),*];
    };
}

forms! {
    MOV           0xaa0003e0 "mov {}, {}"                  RD, RM;
    MOV_SP        0x910003e0 "mov {}, sp"                  SD;
    MOV_SMALL     0xd2800000 "mov {}, {}"                  RD, HALF;
    MOV_LOGICAL   0xb20003e0 "orr {}, xzr, {}"             SD, Logical;
    MOVZ          0xd2800000 "movz {}, {}, lsl {}"         RD, HALF, HALF_SHIFT;
    MOVN          0x92800000 "movn {}, {}, lsl {}"         RD, HALF, HALF_SHIFT;
    MOVK          0xf2800000 "movk {}, {}, lsl {}"         RD, HALF, HALF_SHIFT;
    ADR           0x10000000 "adr {}, ."                   RD;
    ADRP          0x90000000 "adrp {}, {}"                 RD, Linked;

    ADD           0x8b000000 "add {}, {}, {}, lsl {}"      RD, RN, RM, SHIFT;
    ADD_SP        0x8b2063e0 "add {}, sp, {}"              SD, RM;
    ADD_LOW       0x91000000 "add {}, {}, {}"              SD, SN, SMALL;
    ADD_HIGH      0x91400000 "add {}, {}, {}, lsl #12"     SD, SN, SMALL;
    SUB           0xcb000000 "sub {}, {}, {}"              RD, RN, RM;
    SUB_LOW       0xd1000000 "sub {}, {}, {}"              SD, SN, SMALL;
    SUB_HIGH      0xd1400000 "sub {}, {}, {}, lsl #12"     SD, SN, SMALL;
    MUL           0x9b007c00 "mul {}, {}, {}"              RD, RN, RM;
    LSL           0xd3400000 "lsl {}, {}, {}"              RD, RN, LeftShift;
    ASR           0x9340fc00 "asr {}, {}, {}"              RD, RN, Unsigned { at: 16, bits: 6, step: 1 };
    ROR           0xcac003e0 "eor {}, xzr, {}, ror {}"     RD, RM, SHIFT;
    LSL_BY        0x9ac02000 "lsl {}, {}, {}"              RD, RN, RM;
    ASR_BY        0x9ac02800 "asr {}, {}, {}"              RD, RN, RM;
    LSR           0xd340fc00 "lsr {}, {}, {}"              RD, RN, Unsigned { at: 16, bits: 6, step: 1 };
    LSR_BY        0x9ac02400 "lsr {}, {}, {}"              RD, RN, RM;
    ROR_BY        0x9ac02c00 "ror {}, {}, {}"              RD, RN, RM;
    ROR_32_BY     0x1ac02c00 "ror {}, {}, {}"              W(0), W(5), W(16);
    EXTR          0x93c00000 "extr {}, {}, {}, {}"         RD, RN, RM, SHIFT;
    CLZ           0xdac01000 "clz {}, {}"                  RD, RN;
    UMULH         0x9bc07c00 "umulh {}, {}, {}"            RD, RN, RM;
    UDIV          0x9ac00800 "udiv {}, {}, {}"             RD, RN, RM;
    SMULH         0x9b407c00 "smulh {}, {}, {}"            RD, RN, RM;
    SDIV          0x9ac00c00 "sdiv {}, {}, {}"             RD, RN, RM;
    MSUB          0x9b008000 "msub {}, {}, {}, {}"         RD, RN, RM, X(10);
    AND           0x8a000000 "and {}, {}, {}"              RD, RN, RM;
    ORR           0xaa000000 "orr {}, {}, {}"              RD, RN, RM;
    EOR           0xca000000 "eor {}, {}, {}"              RD, RN, RM;
    AND_LOGICAL   0x92000000 "and {}, {}, {}"              SD, RN, Logical;
    ORR_LOGICAL   0xb2000000 "orr {}, {}, {}"              SD, RN, Logical;
    EOR_LOGICAL   0xd2000000 "eor {}, {}, {}"              SD, RN, Logical;

    CMP           0xeb00001f "cmp {}, {}"                  RN, RM;
    CMP_LOW       0xf100001f "cmp {}, {}"                  SN, SMALL;
    CMP_HIGH      0xf140001f "cmp {}, {}, lsl #12"         SN, SMALL;
    CMN_LOW       0xb100001f "cmn {}, {}"                  SN, SMALL;
    CMN_HIGH      0xb140001f "cmn {}, {}, lsl #12"         SN, SMALL;
    TST           0xf200001f "tst {}, {}"                  RN, Logical;
    CSEL          0x9a800000 "csel {}, {}, {}, {}"         RD, RN, RM, Condition(12);
    CMP_SIGN      0xeb80fc1f "cmp {}, {}, asr #63"         RN, RM;
    SET_OVERFLOW  0xfa400be1 "ccmp xzr, #0, #1, eq"        ;
    ADDS          0xab000000 "adds {}, {}, {}"             RD, RN, RM;
    ADDS_LOW      0xb1000000 "adds {}, {}, {}"             RD, SN, SMALL;
    SUBS          0xeb000000 "subs {}, {}, {}"             RD, RN, RM;
    SUBS_LOW      0xf1000000 "subs {}, {}, {}"             RD, SN, SMALL;

    FMOV          0x1e604000 "fmov {}, {}"                 D(0), D(5);
    FMOV_WORD     0x9e670000 "fmov {}, {}"                 D(0), RN;
    FMOV_BITS     0x9e660000 "fmov {}, {}"                 RD, D(5);
    FADD          0x1e602800 "fadd {}, {}, {}"             D(0), D(5), D(16);
    FSUB          0x1e603800 "fsub {}, {}, {}"             D(0), D(5), D(16);
    FMUL          0x1e600800 "fmul {}, {}, {}"             D(0), D(5), D(16);
    FDIV          0x1e601800 "fdiv {}, {}, {}"             D(0), D(5), D(16);
    FSQRT         0x1e61c000 "fsqrt {}, {}"                D(0), D(5);
    FABS          0x1e60c000 "fabs {}, {}"                 D(0), D(5);
    FCMP          0x1e602000 "fcmp {}, {}"                 D(5), D(16);
    FCSEL         0x1e600c00 "fcsel {}, {}, {}, {}"        D(0), D(5), D(16), Condition(12);
    FCVT_WIDEN    0x1e22c000 "fcvt {}, {}"                 D(0), S(5);
    FCVT_ROUND    0x1e624000 "fcvt {}, {}"                 S(0), D(5);
    SCVTF         0x9e620000 "scvtf {}, {}"                D(0), RN;
    FCVTZS        0x9e780000 "fcvtzs {}, {}"               RD, D(5);

    LDR           0xf9400000 "ldr {}, [{}, {}]"            RD, SN, WORDS;
    LDUR          0xf8400000 "ldur {}, [{}, {}]"           RD, SN, NEAR;
    LDR_32        0xb9400000 "ldr {}, [{}, {}]"            W(0), SN, HALVES;
    LDUR_32       0xb8400000 "ldur {}, [{}, {}]"           W(0), SN, NEAR;
    LDR_16        0x79400000 "ldrh {}, [{}, {}]"           W(0), SN, QUARTERS;
    LDUR_16       0x78400000 "ldurh {}, [{}, {}]"          W(0), SN, NEAR;
    LDR_8         0x39400000 "ldrb {}, [{}, {}]"           W(0), SN, SMALL;
    LDUR_8        0x38400000 "ldurb {}, [{}, {}]"          W(0), SN, NEAR;
    LDRS_32       0xb9800000 "ldrsw {}, [{}, {}]"          RD, SN, HALVES;
    LDURS_32      0xb8800000 "ldursw {}, [{}, {}]"         RD, SN, NEAR;
    LDRS_16       0x79800000 "ldrsh {}, [{}, {}]"          RD, SN, QUARTERS;
    LDURS_16      0x78800000 "ldursh {}, [{}, {}]"         RD, SN, NEAR;
    LDRS_8        0x39800000 "ldrsb {}, [{}, {}]"          RD, SN, SMALL;
    LDURS_8       0x38800000 "ldursb {}, [{}, {}]"         RD, SN, NEAR;
    LDR_SINGLE    0xbd400000 "ldr {}, [{}, {}]"            S(0), SN, HALVES;
    LDUR_SINGLE   0xbc400000 "ldur {}, [{}, {}]"           S(0), SN, NEAR;
    LDR_FLOAT     0xfd400000 "ldr {}, [{}, {}]"            D(0), SN, WORDS;
    LDUR_FLOAT    0xfc400000 "ldur {}, [{}, {}]"           D(0), SN, NEAR;
    LDP           0xa9400000 "ldp {}, {}, [{}, {}]"        RD, X(10), SN, PAIR;
    STR           0xf9000000 "str {}, [{}, {}]"            RD, SN, WORDS;
    STUR          0xf8000000 "stur {}, [{}, {}]"           RD, SN, NEAR;
    STR_32        0xb9000000 "str {}, [{}, {}]"            W(0), SN, HALVES;
    STUR_32       0xb8000000 "stur {}, [{}, {}]"           W(0), SN, NEAR;
    STR_16        0x79000000 "strh {}, [{}, {}]"           W(0), SN, QUARTERS;
    STUR_16       0x78000000 "sturh {}, [{}, {}]"          W(0), SN, NEAR;
    STR_8         0x39000000 "strb {}, [{}, {}]"           W(0), SN, SMALL;
    STUR_8        0x38000000 "sturb {}, [{}, {}]"          W(0), SN, NEAR;
    STR_SINGLE    0xbd000000 "str {}, [{}, {}]"            S(0), SN, HALVES;
    STUR_SINGLE   0xbc000000 "stur {}, [{}, {}]"           S(0), SN, NEAR;
    STR_FLOAT     0xfd000000 "str {}, [{}, {}]"            D(0), SN, WORDS;
    STUR_FLOAT    0xfc000000 "stur {}, [{}, {}]"           D(0), SN, NEAR;
    STP           0xa9000000 "stp {}, {}, [{}, {}]"        RD, X(10), SN, PAIR;
    PUSH_LINK     0xa9bf7bfd "stp x29, x30, [sp, #-16]!"   ;
    POP_LINK      0xa8c17bfd "ldp x29, x30, [sp], #16"     ;

    B             0x14000000 "b {}"                        Distance { at: 0, bits: 26 };
    BL            0x94000000 "bl {}"                       Distance { at: 0, bits: 26 };
    B_IF          0x54000000 "b.{} {}"                     Condition(0), Distance { at: 5, bits: 19 };
    CBZ           0xb4000000 "cbz {}, {}"                  RD, Distance { at: 5, bits: 19 };
    CBNZ          0xb5000000 "cbnz {}, {}"                 RD, Distance { at: 5, bits: 19 };
    TBZ_SIGN      0xb6f80000 "tbz {}, #63, {}"             RD, Distance { at: 5, bits: 14 };
    TBNZ_SIGN     0xb7f80000 "tbnz {}, #63, {}"            RD, Distance { at: 5, bits: 14 };
    BR            0xd61f0000 "br {}"                       RN;
    BLR           0xd63f0000 "blr {}"                      RN;
    RET           0xd65f03c0 "ret"                         ;
    UDF           0x00000000 "udf #0"                      ;
    NOP           0xd503201f "nop"                         ;
}

impl Form {
    /// The instruction with these operands, unless one does not fit its field.
    pub fn encode(&self, operands: &[i64]) -> Option<u32> {
        debug_assert_eq!(operands.len(), self.fields.len(), "{}", self.syntax);
        let mut fields = self.fields.iter().zip(operands);
        fields.try_fold(self.pattern, |word, (field, &value)| Some(word | field.pack(value)?))
    }

    pub fn matches(&self, word: u32) -> bool {
        self.fields.iter().fold(word, |rest, field| rest & !field.mask()) == self.pattern
    }

    /// Its text with these operands. A shift or an offset of zero is left out.
    pub fn spell(&self, operands: impl IntoIterator<Item = String>) -> String {
        let operands = operands.into_iter().chain([String::new()]);
        let text: String =
            self.syntax.split("{}").zip(operands).map(|(a, b)| a.to_owned() + &b).collect();
        match text.strip_suffix(", #0]") {
            Some(start) => format!("{start}]"),
            None => text.strip_suffix(", lsl #0").unwrap_or(&text).into(),
        }
    }
}
