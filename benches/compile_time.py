#!/usr/bin/env python3
"""Times whole builds, `ld` included, by the clock on the wall.

Each large shape is built at full size and at a tenth of it, so a growth of 10 is linear, and is run
to check its result. Some small programs are then built beside Chez Scheme's `compile-program`.
"""
import sys
import tempfile
from pathlib import Path

import shapes
from measure import (BENCHES, PROGRAMS, Usage, argument_parser, best_of, build_compiler,
                     chez_commands, measure)

SMALL_PROGRAMS = [PROGRAMS / 'queens.exprs', BENCHES.parent / 'examples' / 'hello.scm',
                  PROGRAMS / 'nbody.scm']


def build(program: tuple[str, int], exprsc: str, level: str, runs: int, work: Path) -> Usage:
    (text, result), source, executable = program, work / 'large.exprs', work / 'large'
    source.write_text(text)
    usage = best_of(runs, {'build': [exprsc, 'build', level, source, '-o', executable]})['build']
    if (output := measure([executable]).output) != f'{result}\n'.encode():
        sys.exit(f'expected {result}, but the program printed {output!r}')
    return usage


def scaling(wanted: list[str], exprsc: str, runs: int, work: Path) -> None:
    print(f'{"":14}{"size":>8}{"":6}{"tenth s":>9}{"full s":>9}{"growth":>9}{"full MB":>9}')
    for shape, size in shapes.FULL_SIZES.items():
        if wanted and shape.__name__ not in wanted:
            continue
        for level in ('-O0', '-O1'):
            tenth, full = (build(shapes.program(shape, n), exprsc, level, runs, work)
                           for n in (size // 10, size))
            print(f'{shape.__name__:14}{size:8}{level:>6}{tenth.wall_seconds:9.2f}'
                  f'{full.wall_seconds:9.2f}{full.wall_seconds / tenth.wall_seconds:9.1f}'
                  f'{full.peak_megabytes:9.0f}', flush=True)


def latency(source: Path, exprsc: str, runs: int, work: Path) -> None:
    best = best_of(runs, {'exprsc': [exprsc, 'build', source, '-o', work / 'small'],
                          'Chez': chez_commands(source.read_text(), work / 'small')[0]})
    ours, theirs = best['exprsc'].wall_seconds, best['Chez'].wall_seconds
    print(f'{source.name}: exprsc {ours:.3f} s, Chez {theirs:.3f} s, ratio {ours / theirs:.2f}')


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument('--shape', action='append', default=[], help='build only this shape',
                        choices=[shape.__name__ for shape in shapes.FULL_SIZES])
    args = parser.parse_args()
    exprsc = args.exprsc or build_compiler()
    with tempfile.TemporaryDirectory() as folder:
        scaling(args.shape, exprsc, args.runs, Path(folder))
        print()
        for source in SMALL_PROGRAMS:
            latency(source, exprsc, 5 * args.runs, Path(folder))


if __name__ == '__main__':
    main()
