"""How many of the verdicts of `--engine milp` get a certificate that another program accepts."""

import json
import statistics
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import astuple, dataclass
from pathlib import Path

from . import process
from .planners import MEMORY_LIMIT, MILPLAN
from .report import table
from .suite import Task

CHECKER_SECONDS = 120
HEADER = "task\toutcome\tsolving\tcertifying\tchecking\tkilobytes\n"


@dataclass(frozen=True)
class Attempt:
    task: str
    outcome: str
    """`accepted`, `none`, `unchecked` if the checker ran out of time, or `WRONG`."""
    solving: float
    certifying: float
    checking: float = 0
    kilobytes: float = 0

    def line(self) -> str:
        return "\t".join(cell if isinstance(cell, str) else f"{cell:.2f}" for cell in astuple(self))


def attempts(tasks: Sequence[Task], checker: Sequence[str], seconds: float, misses: int) -> Iterator[Attempt]:
    """One for each task that is proved. Ends after `misses` in a row that are not."""
    in_a_row = 0
    for task in tasks:
        attempt = _attempt(task, checker, seconds)
        in_a_row = 0 if attempt else in_a_row + 1
        if attempt:
            yield attempt
        elif in_a_row == misses:
            return


def _attempt(task: Task, checker: Sequence[str], seconds: float) -> Attempt | None:
    with tempfile.TemporaryDirectory() as scratch:
        file = Path(scratch, "certificate.vipr")
        flags = ["--engine=milp", "--json", f"--time-limit={seconds}", f"--memory-limit={MEMORY_LIMIT}"]
        command = [MILPLAN, "solve", str(task.domain), str(task.problem), *flags, f"--certificate={file}"]
        ran = process.run(command, seconds + process.GRACE_SECONDS)
        report = json.loads(ran.output or "{}")
        if report.get("status") not in ("optimal", "unsolvable"):
            return None
        times = report["seconds"], max(0, ran.seconds - report["seconds"])
        if not file.exists():
            return Attempt(task.name, "none", *times)
        check = process.run([word.format(certificate=file) for word in checker], CHECKER_SECONDS)
        outcome = "accepted" if check.code == 0 else "unchecked" if check.code < 0 else "WRONG"
        return Attempt(task.name, outcome, *times, check.seconds, file.stat().st_size / 1000)


def summary(all_attempts: Sequence[Attempt]) -> str:
    groups: dict[str, list[Attempt]] = {}
    for attempt in sorted(all_attempts, key=lambda attempt: attempt.task):
        groups.setdefault(attempt.task.rpartition("/")[0], []).append(attempt)
    groups["**all**"] = list(all_attempts)

    def spread(values: list[float], digits: int) -> str:
        return f"{statistics.median(values):.{digits}f} / {max(values):.{digits}f}" if values else ""

    def line(name: str, own: list[Attempt]) -> list[object]:
        good = [attempt for attempt in own if attempt.outcome == "accepted"]
        times = spread([each.certifying for each in good], 2), spread([each.checking for each in good], 2)
        return [name, len(own), len(good), *times, spread([each.kilobytes for each in good], 0)]

    header = ["Domain", "Proved", "Certified", "Seconds to write", "Seconds to check", "Kilobytes"]
    lines = [line(name, own) for name, own in groups.items()]
    rule = "Times and sizes are the median and the largest, of the certificates that the checker accepts."
    wrong = "".join(f"\n- WRONG: the checker refuses {each.task}" for each in all_attempts if each.outcome == "WRONG")
    return f"## Certificates\n\n{table(header, lines)}\n\n{rule}\n{wrong}"
