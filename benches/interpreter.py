#!/usr/bin/env python3
"""Compares the bytecode machine with Petite Chez Scheme, an interpreter of the same programs.

Time is the CPU time of the whole process, less Petite's start-up. The outputs must agree.
"""
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import geometric_mean

from measure import Command, best_of, build_compiler, chez_source, program_arguments, python_twin


def petite_command(text: str, work: Path) -> Command:
    return ['petite', '--program', chez_source(text, work / 'petite')]


def main() -> None:
    args = program_arguments(__doc__)
    exprsc = args.exprsc or build_compiler()
    ratios: list[float] = []
    print(f'{"":16}{"exprsc s":>12}{"Petite s":>12}{"time/Petite":>12}')
    with tempfile.TemporaryDirectory() as folder:
        work = Path(folder)
        start_up = best_of(5, {'idle': petite_command('(module 0)', work)})['idle'].cpu_seconds
        for program in args.programs:
            if python_twin(program):
                continue
            file = work / 'ours.xbc'
            subprocess.run([exprsc, 'build', '--target', 'bytecode', program, '-o', file], check=True)
            best = best_of(args.runs, {'exprsc': [exprsc, 'run', file],
                                       'Petite': petite_command(program.read_text(), work)})
            if best['exprsc'].output != best['Petite'].output:
                sys.exit(f'the outputs differ: {best}')
            ours, theirs = best['exprsc'].cpu_seconds, best['Petite'].cpu_seconds - start_up
            ratios.append(ours / theirs)
            print(f'{program.stem:16}{ours:12.2f}{theirs:12.2f}{ratios[-1]:12.2f}', flush=True)
    print(f'{"geometric mean":40}{geometric_mean(ratios):12.2f}\n{"worst":40}{max(ratios):12.2f}')


if __name__ == '__main__':
    main()
