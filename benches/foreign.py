#!/usr/bin/env python3
"""Compares the cost of a call to a trivial C function with Chez Scheme's, at its safe level 2.

Both call the function in one shared library. The time is that of the loop and the call together:
the CPU time of the process, less that of the same program when it makes no calls.
"""
import subprocess
import sys
import tempfile
from pathlib import Path

from measure import Command, argument_parser, best_of, build_compiler, chez_commands

CALLS = 300_000_000

LIBRARY = """
int next(int x) { return x + 1; }
double half(double x) { return x / 2 + 1; }
"""
# The function, its type, and what the first call is given.
CASES = [('next', 'int', '0'), ('half', 'double', '0.0')]

PROGRAM = """
(define function (foreign-procedure "{name}" ({type}) {type}))
(define (repeat count value)
  (if (= count 0) value (repeat (- count 1) (function value))))
(write (repeat (string->number (cadr (command-line))) {first}))
"""
IMPORTS = '(import (scheme base) (scheme process-context) (scheme write) (exprsc foreign))'


def nanoseconds(runs: int, programs: dict[str, Command]) -> dict[str, float]:
    idle, busy = (best_of(runs, {name: [*words, str(calls)] for name, words in programs.items()})
                  for calls in (0, CALLS))
    if len({usage.output for usage in busy.values()}) > 1:
        sys.exit(f'the outputs differ: {busy}')
    return {name: (busy[name].cpu_seconds - idle[name].cpu_seconds) / CALLS * 1e9
            for name in programs}


def main() -> None:
    args = argument_parser(__doc__).parse_args()
    exprsc = args.exprsc or build_compiler()
    print(f'{"":16}{"exprsc ns":>12}{"Chez ns":>12}{"time/Chez":>12}')
    with tempfile.TemporaryDirectory() as folder:
        work = Path(folder)
        library, ours = work / 'libtrivial.so', work / 'ours'
        subprocess.run(['gcc', '-O2', '-shared', '-fPIC', '-xc', '-', '-o', library],
                       input=LIBRARY, text=True, check=True)
        for name, kind, first in CASES:
            program = PROGRAM.format(name=name, type=kind, first=first)
            subprocess.run([exprsc, 'build', '-', '--link', library, '-o', ours],
                           input=IMPORTS + program, text=True, check=True)
            loading = f'(define loaded (load-shared-object "{library}"))'
            build, theirs = chez_commands(loading + program, work / 'chez')
            subprocess.run(build, stdin=subprocess.DEVNULL, check=True)
            ours_ns, chez_ns = nanoseconds(args.runs, {'exprsc': [ours], 'Chez': theirs}).values()
            print(f'{f"{kind} {name}":16}{ours_ns:12.2f}{chez_ns:12.2f}{ours_ns / chez_ns:12.2f}')


if __name__ == '__main__':
    main()
