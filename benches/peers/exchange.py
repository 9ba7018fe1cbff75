"""What the peers' scripts share: their arguments, and packctl's solution files."""

import argparse
import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

Json = dict[str, Any]


@dataclass
class Request:
    """A problem in the keys of a packctl job, and what may be spent on it."""

    kind: str
    problem: Json
    seconds: float
    threads: int
    seed: int
    output: Path

    @staticmethod
    def from_arguments() -> "Request":
        parser = argparse.ArgumentParser()
        parser.add_argument("template", type=Path, help="a solution that holds the problem")
        parser.add_argument("--time-limit", type=float, required=True)
        parser.add_argument("--threads", type=int, required=True)
        parser.add_argument("--seed", type=int, required=True)
        parser.add_argument("-o", type=Path, required=True)
        given = parser.parse_args()
        template = json.loads(given.template.read_text(encoding="utf-8"))
        return Request(template["kind"], template["problem"], given.time_limit, given.threads, given.seed, given.o)

    def answer(self, objective: float, density: float, layout: Json) -> None:
        """Writes a solution that `packctl check` can verify."""
        claims = {"status": "feasible", "objective": objective, "figures": {"density": density}}
        head = {"format_version": 1, "kind": self.kind, "problem": self.problem}
        self.output.write_text(json.dumps(head | claims | layout), encoding="utf-8")
