#!/usr/bin/env python3
"""Compares evaluated Scheme with Petite Chez Scheme's interpreter, and shows what `eval` costs.

Each program is loaded, as source, by an executable that holds only the libraries it imports. Time
is the CPU time of the whole process, less Petite's start-up. The outputs must agree.
"""
import re
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import geometric_mean

from interpreter import petite_command
from measure import (BENCHES, PROGRAMS, Command, argument_parser, best_of, build_compiler,
                     python_twin)

IMPORT = re.compile(r'^\(import (.*)\)$', re.M)
EVALUATES = """(import (scheme base) (scheme eval) (scheme write))
(write (eval '(+ 1 2) (environment '(scheme base))))
"""
BUILDS = 10


def build_loader(text: str, exprsc: str, work: Path) -> Command:
    imports = ' '.join(IMPORT.findall(text))
    import_sets = ' '.join(f"'{name}" for name in re.findall(r'\([^()]*\)', imports))
    body, loader = work / 'body.scm', work / 'loader.scm'
    body.write_text(IMPORT.sub('', text))
    loader.write_text('(import (scheme base) (scheme eval) (scheme load))\n'
                      f'(load "{body}" (environment {import_sets}))\n')
    subprocess.run([exprsc, 'build', loader, '-o', work / 'loader'], check=True)
    return [work / 'loader']


def is_comparable(program: Path) -> bool:
    """Petite has no regular expressions, and would have to interpret a stand-in for SRFI 13."""
    return not python_twin(program) and '(srfi 13)' not in program.read_text()


def compare_runs(programs: list[Path], exprsc: str, runs: int, work: Path) -> None:
    start_up = best_of(5, {'idle': petite_command('(module 0)', work)})['idle'].cpu_seconds
    print(f'{"":16}{"exprsc s":>12}{"Petite s":>12}{"time/Petite":>12}')
    ratios: list[float] = []
    for program in programs:
        text = program.read_text()
        best = best_of(runs, {'exprsc': build_loader(text, exprsc, work),
                              'Petite': petite_command(text, work)})
        if best['exprsc'].output != best['Petite'].output:
            sys.exit(f'the outputs differ: {best}')
        ours, theirs = best['exprsc'].cpu_seconds, best['Petite'].cpu_seconds - start_up
        ratios.append(ours / theirs)
        print(f'{program.stem:16}{ours:12.2f}{theirs:12.2f}{ratios[-1]:12.2f}', flush=True)
    print(f'{"geometric mean":40}{geometric_mean(ratios):12.2f}')


def compare_builds(exprsc: str, work: Path) -> None:
    (work / 'eval.scm').write_text(EVALUATES)
    sources = {'hello': BENCHES.parent / 'examples/hello.scm', 'eval': work / 'eval.scm'}
    best = best_of(BUILDS, {name: [exprsc, 'build', source, '-o', work / name]
                            for name, source in sources.items()})
    rows = {name: (usage.cpu_seconds, usage.wall_seconds, (work / name).stat().st_size / 1e6)
            for name, usage in best.items()}
    print(f'{"build":16}{"CPU s":>12}{"wall s":>12}{"MB":>12}')
    for name, row in rows.items():
        print(f'{name:16}' + ''.join(f'{cell:12.3f}' for cell in row))
    ratios = (large / small for large, small in zip(rows['eval'], rows['hello']))
    print(f'{"eval/hello":16}' + ''.join(f'{ratio:12.1f}' for ratio in ratios), end='\n\n')


def main() -> None:
    parser = argument_parser(__doc__)
    programs = [path for path in sorted(PROGRAMS.glob('*.scm')) if is_comparable(path)]
    parser.add_argument('programs', nargs='*', type=Path, default=programs)
    args = parser.parse_args()
    exprsc = args.exprsc or build_compiler()
    with tempfile.TemporaryDirectory() as folder:
        compare_builds(exprsc, Path(folder))
        compare_runs(args.programs, exprsc, args.runs, Path(folder))


if __name__ == '__main__':
    main()
