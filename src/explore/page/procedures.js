// The list of procedures, and the words for what became of each.

/** A longer list ends by saying how many more there are. */
const [MOST_PROCEDURES, MOST_LINKS] = [300, 6];

/** @type {(procedure: number) => string} */
const nameOf = (procedure) => program.procedures[procedure].name || "(unnamed)";

/** @type {(procedure: Procedure) => string} */
const badge = ({ versions, hosts, span }) => {
  if (versions.length > 1) return `×${versions.length}`;
  if (versions.length === 0) return hosts.length > 0 ? "inlined" : "gone";
  return span ? `:${sourceRows[rowAt(span[0])].line}` : "";
};

/** @type {(filter: string) => number[]} */
const matchingProcedures = (filter) => {
  const matches = [...program.procedures.keys()].filter((at) =>
    nameOf(at).toLowerCase().includes(filter.toLowerCase()),
  );
  return matches.sort((a, b) => Number(nameOf(b) === filter) - Number(nameOf(a) === filter));
};

/** @type {(filter: string, current: number) => void} */
const listProcedures = (filter, current) => {
  const matches = matchingProcedures(filter);
  const from = clamp(
    matches.indexOf(current) - MOST_PROCEDURES / 2,
    0,
    matches.length - MOST_PROCEDURES,
  );
  const links = matches.slice(from, from + MOST_PROCEDURES).map((at, index) => {
    const isStop = at === current || (index === 0 && !matches.includes(current));
    const attributes = { href: `#procedure=${at}`, title: nameOf(at), tabindex: isStop ? 0 : -1 };
    const content = [
      element(
        "code",
        {},
        nameOf(at)
          .split(/(?<=\/)/)
          .flatMap((part) => [part, element("wbr")]),
      ),
      element("small", {}, [badge(program.procedures[at])]),
    ];
    return element("a", { ...attributes, "aria-current": at === current ? "true" : null }, content);
  });
  const more = matches.length - links.length;
  const remark =
    more > 0
      ? `${more} more; type a name to find one.`
      : links.length === 0
        ? "None has that name."
        : "";
  find("#procedures").replaceChildren(...links, element("p", {}, [remark]));
  document.querySelector("#procedures [aria-current]")?.scrollIntoView({ block: "nearest" });
};

/** @type {(opening: string, numbers: number[], link: (number: number) => HTMLElement) => Content[]} */
const sentence = (opening, numbers, link) => {
  const links = numbers
    .slice(0, MOST_LINKS)
    .flatMap((number, index) => [index === 0 ? " " : ", ", link(number)]);
  const more = numbers.length > MOST_LINKS ? ` and ${numbers.length - MOST_LINKS} more` : "";
  return numbers.length > 0 ? [opening, ...links, `${more}. `] : [];
};

/**
 * What the optimiser did with a procedure. Each function that it names shows that function's code.
 * @type {(procedure: number, shown: number | undefined) => Content[]}
 */
const fate = (procedure, shown) => {
  const { versions, hosts, users } = program.procedures[procedure];
  /** @type {(version: number) => HTMLElement} */
  const inFunction = (version) =>
    version === shown
      ? element("b", {}, [program.functions[version]])
      : element("a", { href: `#procedure=${procedure}&function=${version}` }, [
          program.functions[version],
        ]);
  if (versions.length > 0) {
    return [
      ...sentence("Compiled as", versions, inFunction),
      ...sentence("Also inlined into", hosts, inFunction),
    ];
  }
  if (hosts.length > 0) return sentence("Inlined away, into", hosts, inFunction);
  if (users.length === 0) return ["Removed, since nothing uses it."];
  return sentence(
    "No code of it is left: it was folded away, or is never reached. See",
    users,
    (user) => element("a", { href: `#procedure=${user}` }, [nameOf(user)]),
  );
};
