import csv

from benchmarks import certificates


def test_only_values_that_are_certified_and_checked_get_the_mark(data, tmp_path, monkeypatch, capsys):
    with certificates.PROVEN.open(encoding="utf-8") as file:
        header, *lines = csv.reader(file)
    true, false = [line for line in lines if line[0] in ("TRP-S10-R1", "TRP-S10-R2")]
    true[-1], false[-1] = "", ""
    false[header.index("optimum")] += "0"
    monkeypatch.setattr(certificates, "PROVEN", tmp_path / "proven.csv")

    def marks_and_status():
        with certificates.PROVEN.open("w", newline="") as file:
            csv.writer(file).writerows([header, true, false])
        status = certificates.main(["proven", "--data", str(data), "--no-numba"])
        return [
            line["certified"] for line in csv.DictReader(certificates.PROVEN.read_text().splitlines())
        ], status

    assert marks_and_status() == (["yes", ""], 0)
    assert "proven: 1 of 2 certified" in capsys.readouterr().out
    false[-1] = "yes"
    assert marks_and_status()[1] == 1
