import csv
from collections import Counter
from pathlib import Path

import numpy as np
import pytest

from reliefcore.errors import InputError
from reliefroute.studies.datasets import figure10_instances, set_of, table_instances
from reliefroute.studies.golden import thin


def test_figure_10_has_the_instances_of_the_reference_optima(data):
    with (Path(__file__).parents[2] / "reference" / "figure10-optima.csv").open() as file:
        expected = {(row["instance"], int(row["sites"])) for row in csv.DictReader(file)}
    assert {(instance.name, instance.sites) for instance in figure10_instances(data)} == expected


def test_the_tables_have_the_papers_61_instances_without_their_demands(data):
    instances = table_instances(data)
    assert Counter(map(set_of, instances)) == {"Augerat-A": 27, "Augerat-B": 23, "Golden": 11}
    assert all(i.capacity is None and not i.warnings and (i.demands[1:] == 1).all() for i in instances)
    assert [instance.sites for instance in instances[50:]] == [60, 80, 50, 70, 63, 80, 63, 80, 48, 60, 72]


def test_only_takes_instances_and_sets(data):
    assert [i.name for i in table_instances(data, ["Golden_1", "A-n32-k5"])] == ["A-n32-k5", "Golden_1"]
    assert len(table_instances(data, ["B"])) == 23


def test_thinning_keeps_every_second_ring_and_every_second_site_on_it():
    points = [radius * np.exp(2j * np.pi * spoke / 20) for radius in (30, 60, 90) for spoke in range(20)]
    thinned = thin("Golden_5", np.round([(0, 0), *((point.real, point.imag) for point in points)], 4))
    assert Counter(np.round(thinned.times[0, 1:])) == {30: 10, 90: 10}


def test_without_data_there_are_eight_uniform_and_eight_clustered_instances():
    assert Counter(map(set_of, figure10_instances())) == {"uniform": 8, "clustered": 8}


def test_missing_files_and_unknown_names_are_named(tmp_path):
    with pytest.raises(InputError, match="needs these CVRPLIB files too: A-n32-k5, "):
        figure10_instances(tmp_path)
    with pytest.raises(InputError, match="holds no file"):
        table_instances(tmp_path)
    with pytest.raises(InputError, match="no such folder"):
        table_instances(tmp_path / "absent")
    with pytest.raises(InputError, match="'A-n32-k5' is not among the generated instances: uniform-21-0"):
        table_instances(None, ["A-n32-k5"])
