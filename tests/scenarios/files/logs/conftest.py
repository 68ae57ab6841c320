import pytest

from costshare.game import InputError
from costshare.scenarios import load_scenario


@pytest.fixture
def log(tmp_path):
    """Save a log, and load it with these keys of `users` on a fleet that holds everyone."""

    def saved(content, file="jobs.log", **keys):
        (tmp_path / file).write_bytes(content.encode() if isinstance(content, str) else content)
        users = {"log": tmp_path / file, **keys}
        return load_scenario({"machines": [{"cost": 1}], "users": users})

    return saved


@pytest.fixture
def came(log):
    """The names of those who came, for each period that is replayed."""

    def named(*arguments, **keys):
        scenario = log(*arguments, **keys)
        names = (" ".join(scenario.users[user] for user in day) for day in scenario.history)
        return dict(zip(scenario.periods, names, strict=True))

    return named


@pytest.fixture
def refused(log):
    def message(*arguments, **keys):
        with pytest.raises(InputError) as caught:
            log(*arguments, **keys)
        assert caught.value.mend
        return str(caught.value)

    return message
