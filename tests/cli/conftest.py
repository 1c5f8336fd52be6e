import json
from typing import NamedTuple

import pytest

from circstats.cli import main


class Run(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def text(self):
        """The output with its line breaks and padding taken out."""
        return " ".join(self.out.split())

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out, parse_constant=pytest.fail)


@pytest.fixture
def cli(capsys, monkeypatch, tmp_path):
    """Run the command line in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "80")
    monkeypatch.delenv("FORCE_COLOR", raising=False)

    def run(*words):
        with pytest.raises(SystemExit) as stop:
            main(words)
        return Run(stop.value.code or 0, *capsys.readouterr())

    return run


@pytest.fixture
def table(tmp_path):
    """Write columns as a CSV file, and give its name."""
    import pandas as pd

    def write(name="data.csv", **columns):
        pd.DataFrame(columns).to_csv(tmp_path / name, index=False)
        return name

    return write
