"""One run of `milplan solve --json`."""

import json
import queue
import subprocess
import tempfile
import threading
from collections.abc import Callable, Generator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any


@dataclass(frozen=True)
class Report:
    fields: dict[str, Any]
    exit_code: int | None
    """`None` while the run goes on."""


def run(command: Sequence[str], task: str, tell: Callable[[str], None]) -> Generator[Report, None, None]:
    """Each report as it is printed, and then the last again with the exit code. Closing this ends the process.

    `tell` gets each line of progress. Threads empty both pipes, so that a slow caller never holds up the planner.
    """
    lines: queue.SimpleQueue[tuple[IO[str], str | None]] = queue.SimpleQueue()

    def empty(pipe: IO[str]) -> None:
        for line in pipe:
            lines.put((pipe, line))
        lines.put((pipe, None))

    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "task.pddl").write_text(task, encoding="utf-8")
        with subprocess.Popen(
            [*command, str(Path(folder, "task.pddl"))],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            encoding="utf-8",
            errors="replace",
        ) as process:
            pipes = [process.stdout, process.stderr]
            readers = [threading.Thread(target=empty, args=[pipe], daemon=True) for pipe in pipes]
            for reader in readers:
                reader.start()
            try:
                fields: dict[str, Any] = {}
                while pipes:
                    pipe, line = lines.get()
                    if line is None:
                        pipes.remove(pipe)
                    elif pipe is process.stdout and line.startswith("{") and line.endswith("}\n"):
                        fields = json.loads(line)
                        yield Report(fields, None)
                    else:
                        tell(line)
                exit_code = process.wait()
            finally:
                process.kill()
                for reader in readers:
                    reader.join()
    yield Report(fields, exit_code)
