"""The instances of the paper's experiments, from a folder of CVRPLIB files or generated in their likeness."""

import re
from collections.abc import Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import TypeAlias

from reliefcore import generated
from reliefcore.arrays import Floats
from reliefcore.errors import InputError
from reliefcore.instance import Instance
from reliefroute.formats import read
from reliefroute.studies import golden

Folder: TypeAlias = str | PathLike[str]

#: The paper does not name Figure 10's instances. Ours are the eight smallest of each set, cut to these sizes.
_FIGURE_10_SITES = (15, 16, 17, 18, 19, 20, 20, 20)
_FIGURE_10_FILES = (
    ("A-n32-k5", "A-n33-k5", "A-n33-k6", "A-n34-k5", "A-n36-k5", "A-n37-k5", "A-n37-k6", "A-n38-k5"),
    ("B-n31-k5", "B-n34-k5", "B-n35-k5", "B-n38-k6", "B-n39-k5", "B-n41-k6", "B-n43-k6", "B-n44-k7"),
)
_GENERATED_TABLE_SITES = (21, 24, 27)
_GENERATED_FLEET_SITES = (12, 15, 18)

_AUGERAT = re.compile(r"[AB]-n\d+-k\d+")

#: How each set's instances are named. A generated set stands in for the paper's set of the same kind.
_SETS = {
    "Augerat-A": "A-n",
    "Augerat-B": "B-n",
    "Golden": "Golden_",
    "uniform": "uniform-",
    "clustered": "clustered-",
}
STANDS_IN_FOR = {"uniform": "Augerat-A", "clustered": "Augerat-B"}
PAPER_SET_SIZES = {"Augerat-A": 27, "Augerat-B": 23, "Golden": 11}


def set_of(instance: Instance) -> str:
    return next((name for name, prefix in _SETS.items() if instance.name.startswith(prefix)), "other")


def figure10_instances(data: Folder | None = None) -> list[Instance]:
    """Eight instances with evenly spread sites, then eight with clustered ones, of 15 to 20 sites."""
    if data is None:
        kinds = (generated.uniform, generated.clustered)
        return [kind(sites, seed) for kind in kinds for seed, sites in enumerate(_FIGURE_10_SITES)]
    files = find_files(data)
    if missing := [name for names in _FIGURE_10_FILES for name in names if name not in files]:
        raise InputError(f"Figure 10 needs these CVRPLIB files too: {', '.join(missing)}", data)
    return [
        _load(files[name]).first(sites)
        for names in _FIGURE_10_FILES
        for name, sites in zip(names, _FIGURE_10_SITES, strict=True)
    ]


def table_instances(data: Folder | None = None, only: Sequence[str] = ()) -> list[Instance]:
    """Every instance of the tables that the folder holds. `only` names instances, or sets such as "B"."""
    if data is None:
        kinds = (generated.uniform, generated.clustered)
        made = [kind(sites) for kind in kinds for sites in _GENERATED_TABLE_SITES]
        chosen = _choose([instance.name for instance in made], only, "the generated instances")
        return [instance for instance in made if instance.name in chosen]
    files = find_files(data)
    names = [name for name in files if _AUGERAT.fullmatch(name) or name in golden.RULES]
    if not names:
        raise InputError(
            "holds no file of the Augerat A, Augerat B or Golden sets, such as A-n32-k5.vrp", data
        )
    names.sort(key=_by_set_and_size)
    return [_load(files[name]) for name in _choose(names, only, f"the tables' instances in {data}")]


def augerat_instances(
    data: Folder | None = None, only: Sequence[str] = (), most_sites: int | None = None
) -> list[Instance]:
    """Sets A and B as published, with their demands, capacities and fleets. `only` is as for the tables.

    Without a folder, small instances are generated. Their three vehicles have room for one more site each.
    """
    if data is None:
        made = [
            kind(sites)
            for kind in (generated.uniform, generated.clustered)
            for sites in _GENERATED_FLEET_SITES
        ]
        chosen = _choose([instance.name for instance in made], only, "the generated instances")
        instances = [
            replace(each, vehicles=3, capacity=each.sites / 3 + 1) for each in made if each.name in chosen
        ]
    else:
        files = find_files(data)
        if not (names := sorted(filter(_AUGERAT.fullmatch, files), key=_by_set_and_size)):
            raise InputError("holds no file of the Augerat A or B sets, such as A-n32-k5.vrp", data)
        chosen = _choose(names, only, f"Augerat's instances in {data}")
        instances = [replace(read(files[name]), name=name) for name in chosen]
    smallest = min(instance.sites for instance in instances)
    if most_sites is not None and most_sites < smallest:
        raise InputError(f"most_sites is {most_sites}, but the smallest instance has {smallest} sites")
    return [instance for instance in instances if most_sites is None or instance.sites <= most_sites]


def find_files(data: Folder) -> dict[str, Path]:
    """The .vrp files at any depth, by name."""
    if not Path(data).is_dir():
        raise InputError("no such folder", data)
    return {path.stem: path for path in sorted(Path(data).rglob("*.vrp"), reverse=True)}


def golden_coordinates(path: Path) -> Floats:
    """The route-length limit of some of these files plays no part in the paper, so it is passed over."""
    coordinates = read(path, rounding="exact", ignore_unsupported=True).coordinates
    if coordinates is None:
        raise InputError("a Golden instance needs coordinates", path)
    return coordinates


def _load(path: Path) -> Instance:
    """The paper counts stops, so the file's demands, capacity and fleet are left behind."""
    if path.stem in golden.RULES:
        return golden.thin(path.stem, golden_coordinates(path))
    instance = read(path)
    return Instance.from_matrix(instance.times, name=path.stem, coordinates=instance.coordinates)


def _by_set_and_size(name: str) -> tuple[str, list[int]]:
    return name[0], [int(number) for number in re.findall(r"\d+", name)]


def _choose(names: list[str], only: Sequence[str], source: str) -> list[str]:
    chosen: set[str] = set()
    for wanted in only:
        prefix = _SETS.get(wanted) or _SETS.get(f"Augerat-{wanted}")
        matches = {name for name in names if (name.startswith(prefix) if prefix else name == wanted)}
        if not matches:
            raise InputError(f"{wanted!r} is not among {source}: {', '.join(names)}")
        chosen |= matches
    return [name for name in names if name in chosen or not only]
