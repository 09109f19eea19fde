import pytest


@pytest.fixture
def load(run, tmp_path):
    def load(data, *options):
        (tmp_path / "file").write_bytes(data.encode() if isinstance(data, str) else data)
        status, report = run("import_schedule", tmp_path / "file", *options)
        return report | {"status": status}

    return load
