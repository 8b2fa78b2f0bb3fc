#!/usr/bin/env python3
"""Compares compiled programs with Chez Scheme's and, where there is a C twin, with gcc -O2's.

A program with a Python twin is compared with that instead. Time is the CPU time of the whole
process, less the start-up of Chez or Python. All outputs must agree.
"""
import subprocess
import sys
import tempfile
from collections import defaultdict
from pathlib import Path
from statistics import geometric_mean

from measure import (Command, best_of, build_compiler, chez_commands, program_arguments,
                     python_twin)

RATIOS = ('time/Chez', 'time/gcc', 'time/Python', 'memory/Chez')
COLUMNS = ('exprsc s', 'Chez s', 'gcc s', 'Python s', 'exprsc MB', 'Chez MB', *RATIOS)


def build_for_chez(text: str, work: Path) -> Command:
    build, run = chez_commands(text, work / 'chez')
    subprocess.run(build, check=True)
    return run


def build_all(program: Path, exprsc: str, work: Path) -> dict[str, Command]:
    subprocess.run([exprsc, 'build', program, '-o', work / 'ours'], check=True)
    commands: dict[str, Command] = {'exprsc': [work / 'ours']}
    if script := python_twin(program):
        commands['Python'] = [sys.executable, script]
    else:
        commands['Chez'] = build_for_chez(program.read_text(), work)
    if (twin := program.with_suffix('.c')).exists():
        subprocess.run(['gcc', '-O2', twin, '-o', work / 'twin', '-lm'], check=True)
        commands['gcc'] = [work / 'twin']
    return commands


def start_up_seconds(work: Path) -> dict[str, float]:
    idle: dict[str, Command] = {'Chez': build_for_chez('(module 0)', work),
                                'Python': [sys.executable, '-c', 'import re']}
    return {name: usage.cpu_seconds for name, usage in best_of(5, idle).items()}


def compare(commands: dict[str, Command], runs: int,
            start_up: dict[str, float]) -> dict[str, float]:
    best = best_of(runs, commands)
    if len({usage.output for usage in best.values()}) != 1:
        sys.exit(f'the outputs differ: {best}')
    row = {f'{name} s': usage.cpu_seconds - start_up.get(name, 0) for name, usage in best.items()}
    row |= {f'{name} MB': usage.peak_megabytes for name, usage in best.items()}
    row |= {f'time/{name}': row['exprsc s'] / row[f'{name} s'] for name in best}
    if 'Chez' in best:
        row['memory/Chez'] = row['exprsc MB'] / row['Chez MB']
    return row


def show(name: str, row: dict[str, float]) -> None:
    cells = (f'{row[column]:12.2f}' if column in row else ' ' * 12 for column in COLUMNS)
    print(f'{name:16}' + ''.join(cells), flush=True)


def main() -> None:
    args = program_arguments(__doc__)
    exprsc = args.exprsc or build_compiler()
    ratios: dict[str, list[float]] = defaultdict(list)
    print(' ' * 16 + ''.join(f'{column:>12}' for column in COLUMNS))
    with tempfile.TemporaryDirectory() as folder:
        work = Path(folder)
        start_up = start_up_seconds(work)
        for program in args.programs:
            row = compare(build_all(program, exprsc, work), args.runs, start_up)
            show(program.stem, row)
            for column in row.keys() & RATIOS:
                ratios[column].append(row[column])
    show('geometric mean', {column: geometric_mean(values) for column, values in ratios.items()})
    show('worst', {column: max(values) for column, values in ratios.items()})


if __name__ == '__main__':
    main()
