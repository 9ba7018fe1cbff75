"""Nests a plain strip with sparrow, through spyrrow."""

import cmath
import math
import sys

import spyrrow
from exchange import Request


def area(ring: list[complex]) -> float:
    return abs(sum((a.conjugate() * b).imag for a, b in zip(ring, ring[1:] + ring[:1], strict=True))) / 2


def main() -> None:
    request = Request.from_arguments()
    job = request.problem
    if "height" not in job or job["spacing"] or job.get("margin") or any("holes" in it for it in job["items"]):
        sys.exit("sparrow is run only on a strip without spacing, margin or holes")
    parts = [
        spyrrow.Item(
            id=str(index),
            shape=[(x, y) for x, y in item["outline"]],
            demand=item["count"],
            allowed_orientations=None if item["rotations"] == "any" else item["rotations"],
        )
        for index, item in enumerate(job["items"])
    ]
    settings = spyrrow.StripPackingConfig(
        total_computation_time=math.ceil(request.seconds),
        num_workers=request.threads,
        seed=request.seed,
        early_termination=False,
    )
    found = spyrrow.StripPackingInstance("job", job["height"], parts).solve(settings)

    placements, length, filled = [], 0.0, 0.0
    for part in found.placed_items:
        item, (x, y) = job["items"][int(part.id)], part.translation
        angle = part.rotation
        if item["rotations"] != "any":
            # Single precision misses the listed angles by more than the checker allows.
            angle = min(item["rotations"], key=lambda listed: abs((listed - angle + 180) % 360 - 180))
        ring = [complex(*point) * cmath.rect(1, math.radians(angle)) for point in item["outline"]]
        length, filled = max(length, x + max(point.real for point in ring)), filled + area(ring)
        placements.append({"item": int(part.id), "x": x, "y": y, "rotation": angle})
    request.answer(length, 100 * filled / (length * job["height"]), {"placements": placements})


if __name__ == "__main__":
    main()
