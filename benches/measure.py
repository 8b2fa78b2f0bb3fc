"""What the benchmarks share: building the compiler and its peers' programs, and timing a process.

Needs Python 3.11, and Debian's `chezscheme`, `gcc` and `time`.
"""
import argparse
import json
import os
import re
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

BENCHES = Path(__file__).resolve().parent
PROGRAMS = BENCHES / 'programs'

Command = list[str | Path]

# Makes an Exprs module a Chez program. Its arithmetic becomes the checked fixnum operators.
EXPRS_ON_CHEZ = """
(import (rename (except (chezscheme) + - * < <= > >= make-vector module)
                (fx+ +) (fx- -) (fx* *) (fx< <) (fx<= <=) (fx> >) (fx>= >=) (null? empty?))
        (rename (only (chezscheme) make-vector) (make-vector filled-vector)))
(define empty '())
(define (make-vector n) (filled-vector n 0))
(define-syntax module
  (syntax-rules () [(_ d ... e) (let () d ... (write e) (newline))]))
"""
SCHEME_ON_CHEZ = (BENCHES / 'scheme_on_chez.ss').read_text()


@dataclass(frozen=True)
class Usage:
    """What a process and its children used, and printed."""
    cpu_seconds: float
    wall_seconds: float
    peak_megabytes: float
    output: bytes


def measure(command: Command) -> Usage:
    """Runs `command` under time(1): a child of Python would count Python's memory as its own."""
    with tempfile.NamedTemporaryFile('r') as peak:
        start = time.perf_counter()
        timed = ['time', '--format=%M', f'--output={peak.name}', *command]
        with subprocess.Popen(timed, stdout=subprocess.PIPE) as child:
            assert child.stdout
            output = child.stdout.read()
            _, status, usage = os.wait4(child.pid, 0)
        wall = time.perf_counter() - start
        if status:
            sys.exit(f'failed: {" ".join(map(str, command))}')
        return Usage(usage.ru_utime + usage.ru_stime, wall, int(peak.read()) / 1024, output)


def best_of(runs: int, commands: dict[str, Command]) -> dict[str, Usage]:
    """The least figures of each command. They take turns, so that noise falls on all alike."""
    rounds = [{name: measure(command) for name, command in commands.items()} for _ in range(runs)]
    return {name: least([each[name] for each in rounds]) for name in commands}


def least(runs: list[Usage]) -> Usage:
    return Usage(min(run.cpu_seconds for run in runs), min(run.wall_seconds for run in runs),
                 min(run.peak_megabytes for run in runs), runs[0].output)


def python_twin(program: Path) -> Path | None:
    """Stands in for a program that needs a library that Chez lacks."""
    twin = program.with_suffix('.py')
    return twin if twin.exists() else None


def chez_source(text: str, stem: Path) -> Path:
    """Writes a program as Chez takes it."""
    source = stem.with_suffix('.ss')
    if re.search(r'^\(module', text, re.M):
        prelude = EXPRS_ON_CHEZ
    elif re.search('define-record-type|coroutine|hash-table|string-contains|shift', text):
        prelude = SCHEME_ON_CHEZ
    else:
        prelude = '(import (chezscheme))\n'
    source.write_text(prelude + re.sub(r'^\(import .*$', '', text, flags=re.M))
    return source


def chez_commands(text: str, stem: Path) -> tuple[Command, Command]:
    """The commands with which Chez compiles a program, at its safe level 2, and runs it."""
    source, script = chez_source(text, stem), stem.with_suffix('.build')
    script.write_text(f'(compile-file-message #f) (compile-program "{source}")')
    return (['chezscheme', '--optimize-level', '2', '--script', script],
            ['chezscheme', '--program', stem.with_suffix('.so')])


def argument_parser(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument('--exprsc', help='the compiler (default: a release build of this tree)')
    parser.add_argument('--runs', type=int, default=3, help='take the best of this many')
    return parser


def program_arguments(description: str | None) -> argparse.Namespace:
    """The command line of a benchmark that runs programs: those it names, or else all."""
    parser = argument_parser(description)
    programs = [path for kind in ('*.exprs', '*.scm') for path in sorted(PROGRAMS.glob(kind))]
    parser.add_argument('programs', nargs='*', type=Path, default=programs)
    return parser.parse_args()


def build_compiler() -> str:
    command = ['cargo', 'build', '--release', '--message-format=json-render-diagnostics']
    built = subprocess.run(command, cwd=BENCHES.parent, check=True, stdout=subprocess.PIPE)
    messages = map(json.loads, built.stdout.splitlines())
    return str(next(message['executable'] for message in messages if message.get('executable')))
