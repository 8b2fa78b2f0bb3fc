#!/usr/bin/env python3
"""Compares examples/disk-usage.scm with du on a large tree, whose metadata the kernel has cached.

Time is the CPU time of the whole process. The lines must agree, but for their order: du sorts a
very large folder.
"""
import subprocess
import sys
import tempfile
from pathlib import Path

from measure import BENCHES, argument_parser, best_of, build_compiler


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument('tree', nargs='?', default='/usr', help='the folder to measure')
    args = parser.parse_args()
    exprsc = args.exprsc or build_compiler()
    print(f'{"":8}{"exprsc s":>12}{"du s":>12}{"time/du":>12}')
    with tempfile.TemporaryDirectory() as folder:
        source, tool = BENCHES.parent / 'examples/disk-usage.scm', Path(folder) / 'disk-usage'
        subprocess.run([exprsc, 'build', source, '-o', tool], check=True)
        for flags in (['-s'], [], ['-a']):
            ours, theirs = best_of(args.runs, {'exprsc': [tool, *flags, args.tree],
                                               'du': ['du', '-k', *flags, args.tree]}).values()
            if sorted(ours.output.splitlines()) != sorted(theirs.output.splitlines()):
                sys.exit(f'the outputs differ with {flags}')
            print(f'{" ".join(["du", *flags]):8}{ours.cpu_seconds:12.3f}{theirs.cpu_seconds:12.3f}'
                  f'{ours.cpu_seconds / theirs.cpu_seconds:12.2f}', flush=True)


if __name__ == '__main__':
    main()
