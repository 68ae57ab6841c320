"""Files as people save them give the clean file's scenario."""

from fractions import Fraction

import pytest

SCENARIO = """\
machines:
  - {name: café, count: 4, cost: 2.5, capacity: 1000}
users: {count: 8, probability: 0.3}
mechanism: enforcer-stochastic
dynamics:
  max_moves: 10
"""
JSON = """\
{"machines": [{"name": "caf\\u00e9", "count": 4, "cost": 2.5, "capacity": 1e3}],
\t"users": {"count": 8, "probability": 0.3}, "seed": null,
\t"mechanism": "enforcer-stochastic", "dynamics": {"max_moves": 10}}
"""
FLEET = "name,count,capacity,cost\ncafé,2,4,58.4\nbig,1,1000,1.125\nconvex,1,8,1 + load\n"
USERS = "name,probability\nJosé,0.3\nno,1\n007,0.125\n"
WITH_TABLES = "machines: fleet.csv\nusers: users.csv"

SAVINGS = {
    "mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 unmarked": lambda text: text.encode("utf-16-le"),
    "utf-16 big": lambda text: ("\ufeff" + text).encode("utf-16-be"),
    "utf-32": lambda text: text.encode("utf-32"),
    "windows-1252": lambda text: text.encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "empty lines": lambda text: "\n" + text.replace("\n", " \n\n"),
    "decomposed": lambda text: text.replace("é", "e\u0301"),
    "fenced": lambda text: f"```text\n{text}```\n",
    "full-width": lambda text: text.replace("1", "１").replace("u00e９", "u00e9"),
}


@pytest.mark.parametrize("saving", SAVINGS)
def test_encodings_and_line_ends(load, saving):
    save = SAVINGS[saving]
    assert load(save(SCENARIO)).document == load(SCENARIO).document
    assert load(save(JSON), "s.json").document == load(SCENARIO).document
    clean = load(WITH_TABLES, fleet=FLEET, users=USERS)
    assert load(WITH_TABLES, fleet=save(FLEET), users=save(USERS)).document == clean.document


@pytest.mark.parametrize(
    ("clean", "saved"),
    [
        ("machines:", "Machines :"),
        ("max_moves", "Max moves"),
        ("max_moves", "max-moves"),
        ("enforcer-stochastic", '" Enforcer_Stochastic "'),
        ("count: 4", "count: 4.0"),
        ("count: 8", 'count: "8"'),
        ("1000", "1e3"),
        ("1000", "1_000"),
        ("1000", "1 000"),
        ("2.5", "5/2"),
        ("2.5", '"2,5"'),
        ("0.3", "30%"),
        ("0.3", "30 %"),
        ("0.3", "3/10"),
        ("  max", "\xa0\xa0max"),
        (": 10\n", ":\t10\t# a tab\n"),
        ("machines:", "%YAML 1.2\n---\nmachines:"),
        (": 10\n", ": 10\n---\n"),
        ("{name: café, ", "{<<: {name: café, count: 9}, "),
    ],
)
def test_spellings_in_a_scenario(load, clean, saved):
    assert clean in SCENARIO
    assert load(SCENARIO.replace(clean, saved)).document == load(SCENARIO).document


@pytest.mark.parametrize(
    "text", [f"// a note\n{JSON}", JSON.replace("10}", "10,}"), '{"$schema": "a//b",' + JSON[1:]]
)
def test_spellings_in_json(load, text):
    assert load(text, "s.json").document == load(SCENARIO).document


def test_names_stay_as_written(load):
    scenario = load(
        "machines: [{name: 1.50, cost: 1}]\nusers: [no, 007, 李, true, 2024-01-01, 1e3]"
    )
    assert scenario.users == ("no", "007", "李", "true", "2024-01-01", "1e3")
    assert scenario.fleet.names == ("1.50",)


def test_anchors_and_compact_lists(load):
    fleet = load("machines: [{cost: &c [1,2,300]}, {cost: *c}]\nusers: 2").fleet
    assert [cost.costs for cost in fleet.costs] == [(1, 2, 300)] * 2


@pytest.mark.parametrize(
    "fleet",
    [
        FLEET.replace(",", ";").replace(".", ","),
        FLEET.replace(",", ";").replace(".", ",").replace("1000", "1.000"),
        FLEET.replace(",", ";"),
        FLEET.replace(",", "\t"),
        FLEET.replace(",", " , "),
        FLEET.replace("1000", '"1,000"').replace(",2,", ', "2.0" ,'),
        "sep=;\n" + FLEET.replace(",", ";"),
        "Our fleet, cost, 2024\n,,,\n" + FLEET + ",,,\n# the end\n",
        FLEET.replace("name,count,capacity,cost", ' NAME,Count ,"Capacity\n[jobs]",Cost (W)'),
        FLEET.replace("\n", ",\n"),
        "cost,country,name,capacity,count\n58.4,,café,4,2\n9/8,a,big,1e3,1\n1 + load,b,convex,8,1",
    ],
)
def test_forms_of_a_fleet_table(load, fleet):
    clean = load(WITH_TABLES, fleet=FLEET, users=USERS)
    assert clean.fleet[2].cost.steps == [(1000, Fraction(9, 8))]
    assert load(WITH_TABLES, fleet=fleet, users=USERS).document == clean.document


@pytest.mark.parametrize(
    "users",
    [
        "Name;Probability\nJosé;0,3\nno;1\n007;0,125",
        "probability\tname\n30%\tJosé\n100 %\tno\n12,5%\t007",
        "Staff\n\nid,name,Probability (%)\n1,José,30\n2,no,100\n3,007,12.5",
    ],
)
def test_forms_of_a_users_table(load, users):
    scenario = load(WITH_TABLES, fleet=FLEET, users=users)
    assert scenario.users == ("José", "no", "007")
    assert scenario.probabilities == (Fraction(3, 10), 1, Fraction(1, 8))


def test_a_table_of_names_alone(load):
    scenario = load(WITH_TABLES, fleet=FLEET, users='Staff\nname\n"Lee, Ann"\n李\n#1\n')
    assert (scenario.users, scenario.probabilities) == (("Lee, Ann", "李", "#1"), None)


def test_curve_columns_in_any_order_beside_costs(load):
    fleet = "100 %,capacity,0%,50%,cost\n5,4,1,2,\n,4,,,7"
    costs = load("machines: fleet.csv\nusers: 1", fleet=fleet).fleet.costs
    assert [cost.costs for cost in costs] == [(Fraction(3, 2), 2, Fraction(7, 2), 5), (7,)]
