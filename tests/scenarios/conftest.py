import pytest

from costshare.game import InputError
from costshare.mechanisms.registry import MECHANISMS
from costshare.model.schedulers import SCHEDULERS
from costshare.scenarios import load_scenario
from costshare.scenarios.files import plugins


@pytest.fixture
def load(tmp_path):
    """Save a scenario, with `fleet` and `users` as CSV files beside it, and load it."""

    def saved(text, name="s.yaml", **tables):
        for file, content in {name: text, **{f"{k}.csv": v for k, v in tables.items()}}.items():
            (tmp_path / file).write_bytes(content.encode() if isinstance(content, str) else content)
        return load_scenario(tmp_path / name)

    return saved


@pytest.fixture
def refusal(load):
    """The message for a scenario that must be refused."""

    def message(*arguments, **tables):
        with pytest.raises(InputError) as caught:
            load(*arguments, **tables)
        assert caught.value.mend
        return str(caught.value)

    return message


@pytest.fixture
def own_registries(monkeypatch):
    """Keep a test's plug-ins from the tests after it."""
    for registry in (MECHANISMS, SCHEDULERS):
        monkeypatch.setattr(registry, "_classes", dict(registry._classes))
    monkeypatch.setattr(plugins, "_installed", [])
