"""The twin of regex.scm."""
import re
from collections.abc import Callable

seed = 1


def below(limit: int) -> int:
    global seed
    seed = seed * 48271 % 2147483647
    return seed % limit


def one_of(*choices: str) -> str:
    return choices[below(len(choices))]


def word() -> str:
    return one_of('river', 'stone', 'Winter', 'garden', 'letter', 'morning', 'through', 'of', 'the')


def line() -> str:
    return (f'10.{below(256)}.{below(256)}.{below(256)} 2024-0{below(10)}-1{below(10)} '
            f'{one_of("INFO", "INFO", "INFO", "WARN", "ERROR")} {word()}@{word()}.org '
            f'"{word()} {word()}" {word()} <b>{word()}</b>  {below(5000)}\n')


lines = [line() for _ in range(2000)][::-1]
text = ''.join(lines)


def report(rounds: int, trial: Callable[[], int]) -> None:
    print(sum(trial() for _ in range(rounds)))


def count(pattern: str) -> int:
    return len(re.findall(pattern, text))


def submatch_sizes(pattern: str, field: int) -> int:
    return sum(len(match[field]) for match in re.finditer(pattern, text))


entry = re.compile(r'([\d.]+) (\S+) (WARN|ERROR) (.*)\n')
report(200, lambda: count('morning through'))
report(40, lambda: count('[A-Za-z]+'))
report(40, lambda: count(r'(?:\d{1,3}\.){3}\d{1,3}'))
report(40, lambda: count('(?i)winter|summer|error'))
report(40, lambda: count(r'\bthe\b'))
report(40, lambda: count(r'\b\d+\b'))
report(40, lambda: submatch_sizes(r'(\w+)@(\w+)\.([A-Za-z]+)', 2))
report(40, lambda: submatch_sizes('<b>(.*?)</b>', 1))
report(40, lambda: len(re.split(r'\s+', text)))
report(40, lambda: len(re.sub(r'(\d{4})-(\d\d)-(\d\d)', r'\3/\2/\1', text)))
report(40, lambda: sum(len(match[4]) for match in map(entry.fullmatch, lines) if match))
