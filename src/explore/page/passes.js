// The optimiser, pass by pass, with what each changed.

/** The passes that changed a procedure. Each step shows what one left, among what it removed. */
class PassView extends Listing {
  /**
   * @param {Pane} pane
   * @param {Chapter[]} chapters
   */
  constructor(pane, chapters) {
    super(pane.view, []);
    this.chapters = chapters;
    /** @type {number[]} The first row of each change. */
    this.changes = [];
    this.change = 0;
    const next = button("next change", "Scroll to the next change", () => {
      this.change = (this.change + 1) % this.changes.length;
      this.scrollTo(this.changes[this.change] ?? 0);
    });
    pane.tools.append(next);
    pane.addStepper(chapters.length - 1, 1, (position) => this.draw(position));
  }

  /**
   * @param {number} position
   * @returns {Content[]}
   */
  draw(position) {
    const [pass, lines, edits] = this.chapters[position];
    const [previous, before] = this.chapters[position - 1] ?? [pass - 1, []];
    /** @type {Row[]} */
    const rows = [];
    /** @type {(lines: Line[], style: string) => void} */
    const add = (lines, style) =>
      lines.forEach((line) => rows.push(lineRow(line, `diff ${style}`)));
    let [done, added, removed] = [0, 0, 0];
    [this.changes, this.change] = [[], 0];
    for (const [oldFrom, oldTo, from, to] of position === 0 ? [] : edits) {
      add(lines.slice(done, from), "");
      this.changes.push(rows.length);
      add(before.slice(oldFrom, oldTo), "removed");
      add(lines.slice(from, to), "added");
      [done, added, removed] = [to, added + to - from, removed + oldTo - oldFrom];
    }
    add(lines.slice(done), "");
    this.replaceRows(rows);
    this.scrollTo(this.changes[0] ?? 0);

    const name = element("b", {}, [program.passes[pass]]);
    if (pass === 0) return [name, `: ${counted(lines.length, "line")}.`];
    const heading = [`Pass ${pass} of ${program.passes.length - 1}, `, name, ": "];
    if (position === 0) return [...heading, "this function first holds code of yours."];
    const idle = pass - previous - 1;
    return [
      ...heading,
      lines.length === 0
        ? "no function of its own is left, as it has been inlined everywhere or is unused."
        : `${counted(added, "line")} added and ${removed} removed, which leaves ${lines.length}.`,
      idle > 0 ? ` The ${idle > 1 ? `${idle} passes` : "pass"} before changed nothing here.` : "",
    ];
  }
}
