"""Counts false call targets against real runs under Guile.

    python3 benches/precision.py CFA ANALYSIS[,ANALYSIS...] FILE_OR_FOLDER...

docs/performance.md has the method. The exit status is 1 if a call that a run makes is not listed.
"""

import runpy
import subprocess
import sys
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any

# A datum is a token, or a list with the offset of its bracket.
Datum = Any
# Whether each name is plainly one lambda.
Scope = dict[str, bool]
# The positions of the functions that the call at each position reaches.
Targets = dict[str, set[str]]

OBSERVE = Path(__file__).resolve().parent.parent / ".ci/guile/observe"
SECONDS = 3
OVER_BUDGET = 3
read: Callable[[str], Datum] = runpy.run_path(str(OBSERVE))["read"]


def head(x: Datum) -> str | None:
    return x[0] if isinstance(x, list) and x and isinstance(x[0], str) else None


def is_lambda(x: Datum) -> bool:
    return head(x) in ("lambda", "λ")


def lists_in(x: Datum) -> Iterator[Datum]:
    if isinstance(x, list):
        yield x
        for part in x:
            yield from lists_in(part)


class HigherOrderCalls:
    """Finds the calls whose operator is neither a lambda nor a name that is plainly one."""

    def __init__(self, text: str) -> None:
        program = read(text)
        self.text = text
        self.positions: set[str] = set()
        assignments = (x for x in lists_in(program) if head(x) == "set!" and len(x) == 3)
        self.assigned = {x[1] for x in assignments if isinstance(x[1], str)}
        self.body(program, {})

    def body(self, forms: list[Datum], outer: Scope, parameters: Datum = ()) -> None:
        names = [parameters] if isinstance(parameters, str) else parameters
        defined: Scope = {}
        for form in forms:
            for x in form[1:] if head(form) == "begin" else [form]:
                if head(x) == "define":
                    name = head(x[1]) or x[1]
                    defined[name] = name not in defined and (name != x[1] or is_lambda(x[-1]))
        scope = outer | dict.fromkeys(names, False) | defined
        for form in forms:
            self.expression(form, scope)

    def binding_form(self, x: Datum, scope: Scope) -> None:
        is_named = isinstance(x[1], str)
        rows, earlier = x[1 + is_named], dict(scope)
        bound = {row[0]: not is_named and x[0] != "do" and is_lambda(row[-1]) for row in rows}
        for row in rows:
            self.body(row[1:], {"let": scope, "let*": earlier}.get(x[0], scope | bound))
            earlier[row[0]] = bound[row[0]]
        self.body(x[2 + is_named :], scope | ({x[1]: True} if is_named else {}) | bound)

    def expression(self, x: Datum, scope: Scope) -> None:
        operator = head(x)
        if isinstance(x, str) or not x or operator == "quote":
            return
        if operator == "quasiquote":
            unquoted = (y for y in lists_in(x) if head(y) in ("unquote", "unquote-splicing"))
            self.body([y[1] for y in unquoted], scope)
        elif is_lambda(x) or (operator == "define" and head(x[1])):
            self.body(x[2:], scope, x[1] if is_lambda(x) else x[1][1:])
        elif operator == "case":
            self.body([x[1], *(y for clause in x[2:] for y in clause[1:])], scope)
        elif operator in ("let", "let*", "letrec", "letrec*", "do"):
            self.binding_form(x, scope)
        else:
            is_plain = operator and scope.get(operator, True) and operator not in self.assigned
            if not (is_plain or is_lambda(x[0])):
                line = self.text.count("\n", 0, x.offset) + 1
                column = x.offset - self.text.rfind("\n", 0, x.offset)
                self.positions.add(f"{line}:{column}")
            for part in x:
                self.expression(part, scope)


def run(*command: str | Path) -> subprocess.CompletedProcess[str]:
    return subprocess.run(
        command, stdin=subprocess.DEVNULL, capture_output=True, text=True, check=False
    )


def targets(lines: str) -> Targets:
    """Reads the output of the observer or of `--format calls`, without built-ins and `?`."""
    found: Targets = defaultdict(set)
    for call, function, *_ in (line.split("\t") for line in lines.splitlines()):
        if ":" in call and ":" in function:
            found[call].add(function)
    return found


def finished_runs(files: Iterable[Path]) -> Iterator[tuple[Path, Targets]]:
    """Each distinct program whose run ends, with what its higher-order calls were seen to reach."""
    known: set[str] = set()
    for file in files:
        observed = run(sys.executable, OBSERVE, file, str(SECONDS))
        text = file.read_text(errors="replace")
        if observed.stderr.strip() != "ended" or (program := repr(read(text))) in known:
            continue
        known.add(program)
        calls = HigherOrderCalls(text).positions
        if seen := {call: to for call, to in targets(observed.stdout).items() if call in calls}:
            yield file, seen


def score(cfa: str, analysis: str, file: Path, seen: Targets) -> Counter[str]:
    """A program that is over budget is scored by its answer under 0cfa."""
    analyzed = run(cfa, "analyze", file, "-a", analysis, "--format", "calls")
    if analyzed.returncode == OVER_BUDGET and analysis != "0cfa":
        return score(cfa, "0cfa", file, seen) + Counter(over=1)
    if analyzed.returncode:
        sys.exit(f"{file}: {analyzed.stderr.strip()}")
    listed, total = targets(analyzed.stdout), Counter(calls=len(seen))
    for call, true in seen.items():
        total["true"] += len(true)
        total["false"] += len(listed[call] - true)
        total["missed"] += len(true - listed[call])
        total["exact"] += listed[call] == true
    return total


def main(cfa: str, analyses: str, *paths: str) -> None:
    files = (file for path in map(Path, paths) for file in sorted(path.rglob("*")) or [path])
    runs = list(finished_runs(file for file in files if file.suffix in (".scm", ".sch", ".ss")))
    if not runs:
        sys.exit("no run there ends and makes a higher-order call; is Guile installed?")
    missed = 0
    for analysis in analyses.split(","):
        scores = {file: score(cfa, analysis, file, seen) for file, seen in runs}
        total: Counter[str] = sum(scores.values(), Counter())
        missed += total["missed"]
        print(
            f"{analysis}: {len(runs)} programs, {total['calls']} calls,",
            f"{total['true']} true and {total['false']} false targets,",
            f"{total['exact'] / total['calls']:.1%} exact,",
            f"{total['missed']} missed, {total['over']} over budget",
        )
        false = Counter({file: counts["false"] for file, counts in scores.items()})
        for file, count in (+false).most_common(3):
            print(f"{count:8} false targets in {file}")
    sys.exit(missed > 0)


if __name__ == "__main__":
    sys.setrecursionlimit(20_000)
    if len(sys.argv) < 4:
        sys.exit(__doc__)
    main(*sys.argv[1:])
