"""Amounts beyond the range of floats: a right answer or one refusal."""

import pytest

import costshare

PAIR = {"machines": [{"count": 2, "cost": 1, "capacity": 2}], "users": 2}
DAYS = PAIR | {"users": {"count": 3, "probability": 0.5}, "days": 4}


def scaled(factor):
    class Scaled(costshare.SeatRule):
        name = "scaled"

        def share(self, seat):
            cost = seat.machine.cost(seat.load) / seat.load
            return cost if seat.load > seat.machine.capacity else cost * factor

    return Scaled


@pytest.mark.parametrize("factor", [10**308, 10**400, -(10**400)], ids=["edge", "huge", "rebate"])
@pytest.mark.parametrize("scenario", [PAIR, DAYS], ids=["one game", "days"])
def test_what_runs_in_floats_is_refused(scenario, factor):
    for command in (costshare.simulate, costshare.compare):
        with pytest.raises(costshare.InputError, match=r"beyond 1e306.*Scale the rule's shares"):
            command(scenario, scaled(factor))
    (row,) = costshare.sweep(scenario, mechanism=scaled(factor)).to_dict()["results"]
    assert "beyond 1e306" in row["error"]


def test_solve_stays_exact_as_far_as_numbers_can_be_written(capsys):
    costshare.solve(PAIR, scaled(10**400)).show()
    assert "Price of anarchy 1e+400" in capsys.readouterr().out
    (result,) = costshare.solve(PAIR, scaled(10**400)).to_dict()["results"]
    assert result["poa"] == result["outlook"]["price_of_sinking"] == 10**400
    assert result["outlook"]["urgent"]["settles"] == 1
    with pytest.raises(costshare.InputError, match="more digits"):
        costshare.solve(PAIR, scaled(10**5000)).to_dict()


def test_an_amount_that_floats_hold_is_not_taken_for_infinity(tmp_path):
    costshare.compare(PAIR, [scaled(10**281), "equal"], runs=1, out=tmp_path)
    assert "1e+281" in (tmp_path / "report.html").read_text()
