import sys

import dask
import pytest
from distributed import Client, LocalCluster
from workers import GAME, deadly, marked_up

import costshare
from costshare.experiments.workers import cluster, edition
from costshare.game import InputError


def local_cluster(**options):
    return LocalCluster(
        host="127.0.0.1", dashboard_address="127.0.0.1:0", silence_logs=60, **options
    )


@pytest.fixture(scope="module")
def address():
    with (
        dask.config.set({"distributed.scheduler.allowed-failures": 0}),
        local_cluster(n_workers=1, threads_per_worker=1) as started,
    ):
        yield started.scheduler_address


def prices(address, rule, **keys):
    return list(costshare.sweep(GAME, mechanism=rule, cluster=address, **keys).to_frame().poa)


def test_classes_reach_the_workers_as_they_are_now(address, own_rule):
    module, tariff = own_rule
    assert prices(address, marked_up(4)) == [12]
    assert prices(address, marked_up(5)) == [15]
    assert prices(address, module.Marked, scheduler=module.Lowest) == [6]
    tariff.FACTOR = 8
    assert prices(address, module.Marked) == [24]


def test_other_code_under_the_same_version_is_refused(address, monkeypatch, tmp_path):
    monkeypatch.setattr(edition, "CODE", "edited")
    with pytest.raises(InputError, match=r"worker has costshare .*, but this is .*code edited"):
        prices(address, "equal", out=tmp_path)
    assert not (tmp_path / "sweep.csv").exists()


def test_a_release_that_cannot_name_its_code_is_refused(address):
    name = edition.__name__
    with Client(address, set_as_default=False) as client:
        client.run(lambda: sys.modules.update({name: None}))
        try:
            with pytest.raises(InputError, match=r"has costshare \S+ \(other code\)"):
                prices(address, "equal")
        finally:
            client.run(lambda: sys.modules.pop(name))


def test_the_digest_follows_the_code_but_not_line_endings_or_plug_ins(tmp_path):
    def digest(name, text):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_bytes(text)
        return edition._code_digest(tmp_path)

    first = digest("game/__init__.py", b"a = 1\n")
    assert digest("game/__init__.py", b"a = 1\r\n") == digest("mine/rule.py", b"b = 1") == first
    assert digest("game/__init__.py", b"a = 2\n") != first


def test_a_cell_that_ends_its_workers_is_lost_alone(address, tmp_path):
    table = costshare.sweep(
        GAME, mechanism=deadly(5, tmp_path), users=[5, 2, 3], cluster=address
    ).to_frame()
    assert list(table.status) == ["error", "equilibrium", "equilibrium"]
    assert "Dask worker that took this task died" in table.error[0]


def test_a_wait_for_workers_is_told_and_ends_when_one_joins(own_rule):
    told, method = [], own_rule[0].Marked.shares
    with local_cluster(n_workers=0, processes=False, protocol="tcp") as empty:

        def tell(text):
            told.append(text)
            empty.scale(1)

        tasks, at = [own_rule[0].Marked], empty.scheduler_address
        assert list(cluster.run_on_cluster(lambda kind: kind, tasks, at, tell)) == tasks
    assert told == [f"Waiting for a worker: the Dask scheduler at {at} has none."]
    assert own_rule[0].Marked.shares is method


def test_a_lost_scheduler_is_named(monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 2)
    with local_cluster(n_workers=0) as empty:
        at = empty.scheduler_address
        with pytest.raises(InputError, match=f"Dask scheduler at {at} was (lost|stopped)"):
            list(cluster.run_on_cluster(abs, [1], at, lambda _: empty.close()))
