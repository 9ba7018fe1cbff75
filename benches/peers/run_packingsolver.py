"""Loads one container of boxes with PackingSolver, through packingsolver3d."""

import math
import sys

import packingsolver3d as solver
from exchange import Json, Request


def turns(item: Json) -> list[solver.Rotation]:
    """A rotation's name lists the item's own axes along x, y and z."""
    if item.get("rotate") == "none":
        return [turn for turn in solver.Rotation if turn.value == "XYZ"]
    may_stand = item.get("vertical", [item.get("rotate") == "any"] * 2 + [True])
    return [turn for turn in solver.Rotation if may_stand["XYZ".index(turn.value[2])]]


def main() -> None:
    request = Request.from_arguments()
    job = request.problem
    if job["support"] or len(job["containers"]) > 1 or any("weight" in it for it in job["items"]):
        sys.exit("PackingSolver is run only on one container, without support or weights")
    room = [int(side) for side in job["containers"][0]["size"]]
    kinds = [
        solver.ItemType(*map(int, item["size"]), profit=item["profit"], copies=item["count"], rotations=turns(item))
        for item in job["items"]
    ]
    instance = solver.Instance(objective=solver.Objective.KNAPSACK, bin_types=[solver.BinType(*room)], item_types=kinds)
    boxes = solver.box.solve(instance, time_limit=request.seconds).placements
    placements = [
        {"item": it.item_type_id, "container": 0, "position": [it.x, it.y, it.z], "size": [it.lx, it.ly, it.lz]}
        for it in sorted(boxes, key=lambda it: it.z)
    ]
    profit = sum(job["items"][it.item_type_id]["profit"] for it in boxes)
    density = 100 * sum(it.lx * it.ly * it.lz for it in boxes) / math.prod(room)
    request.answer(profit, density, {"containers": [0] if boxes else [], "placements": placements})


if __name__ == "__main__":
    main()
