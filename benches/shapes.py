"""Very large Exprs programs, in the shapes that programs which write programs produce.

The seed value comes out of a recursion, so no program can be folded to its answer cheaply.
"""
from collections.abc import Callable

SEED = 75025
FIB = '(define (fib n) (if (< n 2) n (+ (fib (- n 1)) (fib (- n 2)))))'

# Definitions, a body that may use the seed `s`, and its value.
Parts = tuple[str, str, int]


def functions(n: int) -> Parts:
    """Many small procedures, each calling the one before from two places."""
    defs = ['(define f0 (lambda (x y) x))']
    defs += [f'(define f{i} (lambda (x y) (if (< x y) (+ (f{i - 1} y x) {i}) '
             f'(+ (f{i - 1} (+ x 1) y) 1))))' for i in range(1, n + 1)]
    return '\n'.join(defs), f'(f{n} s 0)', SEED + 2 * n


def chain(n: int) -> Parts:
    """One long procedure of nested lets and branches, with few values live."""
    lets = ''.join(f'(let ([s (if (< s {i}) (* s 3) (+ s 2))])\n' for i in range(n))
    return '', f'{lets}s{")" * n}', SEED + 2 * n


def live(n: int) -> Parts:
    """Every value is live across every later call: the conflict graph is complete."""
    lets = '\n'.join(f'[v{i} (fib (- s {SEED - 1 - i % 2}))]' for i in range(n))
    return '', f'(let ({lets}) {"".join(f"(+ v{i} " for i in range(n))}0{")" * n})', n


def branches(n: int) -> Parts:
    """One long dispatch."""
    tests = ''.join(f'(if (eq? s {SEED - n + 1 + i}) (+ s {i})\n' for i in range(n))
    return '', f'{tests}0{")" * n}', SEED + n - 1


def continuations(n: int) -> Parts:
    """Lambdas nested in continuation-passing style."""
    step = '(define step (lambda (x k) (if (< x 0) (step (+ x 1) k) (k (+ x 1)))))'
    return step, '(step s (lambda (s)\n' * n + 's' + '))' * n, SEED + n


def parameters(n: int) -> Parts:
    """One procedure that rotates many parameters."""
    names = [f'p{i}' for i in range(n)]
    rotate = (f'(define r (lambda (n {" ".join(names)}) (if (eq? n 0) p0 '
              f'(r (- n 1) {" ".join(names[1:] + names[:1])}))))')
    return rotate, f'(r s {" ".join(map(str, range(n)))})', SEED % n


def literal(n: int) -> Parts:
    """One long quoted list."""
    total = '(define sum (lambda (l a) (if (empty? l) a (sum (cdr l) (+ a (car l))))))'
    return total, f"(sum '({' '.join(map(str, range(n)))}) s)", SEED + n * (n - 1) // 2


FULL_SIZES = {functions: 20_000, chain: 20_000, live: 5_000, branches: 20_000,
              continuations: 10_000, parameters: 2_000, literal: 1_000_000}


def program(shape: Callable[[int], Parts], size: int) -> tuple[str, int]:
    """The source of a program, and its result."""
    definitions, body, result = shape(size)
    return f'(module\n{FIB}\n{definitions}\n(let ([s (fib 25)])\n{body}))\n', result
