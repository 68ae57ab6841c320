"""A wrong scenario gets its file, its line, the cause and a mend."""

import pytest

from costshare.game import InputError
from costshare.scenarios import load_scenario

START = "machines: [{cost: 1, capacity: 2, count: 2}]\nusers: 3\n"


@pytest.mark.parametrize(
    ("machine", "words"),
    [
        ("{cost: [3, 2]}", "falls from 3 to 2"),
        ("{steps: [[4, 2], [4, 1.5]]}", "falls from 2 to 1.5"),
        ("{curve: [3, 2]}", "falls"),
        ("{cost: 10 - load}", "falls from 9 to 8 at load 2"),
        ("{cost: -1}", "negative"),
        ("{cost: load - 2}", "at load 1 is negative"),
        ("{cost: cheap}", "neither a number nor a formula"),
        ("{cost: .inf}", "neither a number nor a formula"),
        ("{cost: [1, .nan]}", "not a number"),
        ("{cost: 1/0}", "divides by zero"),
        ("{cost: 1/3/2026}", "is a date"),
        ("{cost: 1e251}", "past the limit of 1e+250"),
        ("{cost: 1e-51}", "under the limit of 1e-50"),
        ("{cost: 2**load, capacity: 900}", "`capacity` below 831"),
        ("cost: 1,250", "ambiguous"),
        ("{cost: 1,250}", "ambiguous"),
        ("{cost: [1,5, 7,5]}", "ambiguous"),
        ("cost: 100,200,300", "not a number"),
        ("{cost: []}", "too short"),
        ("{curve: [1]}", "too short"),
        ("{steps: [4, 1]}", "a pair"),
        ("{steps: [[0, 1]]}", "too small"),
        ("{capacity: 4}", "no cost"),
        ("{cost: 1, curve: [1, 2]}", "both `cost` and `curve`"),
        ("{cost: [1, 2], capacity: 4}", "the costs end at 2"),
        ("{cost: 1, count: 2.5}", "not a whole number"),
        ("{cost: 1, capacty: 4}", "Did you mean 'capacity'?"),
        ("{cost: max(1, load)}", "in quotes"),
        ("{cost:1}", "a space after the colon"),
        ("{cost: 1, cost: 2}", "given twice"),
        ("{cost: 1, Cost: 2}", "given twice"),
        ("{name: m1, cost: 1}", "two machines are named 'm1'"),
        ('{name: "a\\0", cost: 1}', "control character"),
        ("7", "keys with values are needed"),
        ("{cost: !!python/name:os.getcwd x}", "tag"),
        ("&a [*a]", "no anchor"),
        ('{cost: "1}', "quotes"),
    ],
)
def test_a_wrong_machine(refusal, machine, words):
    message = refusal(f"users: 3\nmachines:\n  - {{cost: 1}}\n  - {machine}\n")
    assert message.startswith("s.yaml, line 4: ")
    assert words in message


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("mechanism: equl", "Did you mean 'equal'?"),
        ("mechanisms: [equal, Equal]", "given twice"),
        ("users: 4", "the one on line 2"),
        ("scheduler: guided", "under `dynamics`"),
        ("plugin: rule.py", "unknown key"),
        ("enforcers: [u1, U2]", "Did you mean 'u2'?"),
        ("enforcers: [u1, u1]", "given twice"),
        ("dynamics: {scheduler: fast}", "no scheduler 'fast'"),
        ("dynamics: {start: plam}", "Did you mean 'plan'?"),
        ("dynamics: {start: [m1, m2]}", "2 machines for 3 users"),
        ("dynamics: {start: [m1, m2, m3]}", "no machine 'm3'"),
        ("dynamics: {start: [m1, m1, m1]}", "whose capacity is 2"),
        ("dynamics: {start: {u1: m1, u2: m2}}", "no machine for the user 'u3'"),
        ("seed: -1", "too small"),
        ("unchecked: maybe", "neither true nor false"),
        ("rotation: 1", "needs `days`"),
        ("format: 2\nnovelty: 1", "format 2"),
        ("sweep: {user: [1]}", "Did you mean 'users'?"),
        ("sweep: {users: 5..1}", "is empty"),
        ("sweep: {users: []}", "no values"),
        ("sweep: {users: [1..3, 2]}", "given twice"),
        ("parameters: {equal: {rate: 1}}", "no parameter 'rate'"),
        ("\tseed: 1", "no tab"),
        ("seed: [1", "close the bracket of line 3"),
        ("--- {seed: 1}", "second YAML document"),
    ],
)
def test_a_wrong_setting(refusal, line, words):
    message = refusal(START + line)
    assert message.startswith("s.yaml, line 3: ")
    assert words in message


@pytest.mark.parametrize(
    ("users", "line", "words"),
    [
        ("7", 2, "7 users exceed the fleet's capacity of 4 by 3"),
        ("\n- a\n- b\n- a", 5, "the user 'a' is given twice"),
        ("\n- a\n  - b", 3, "indented too far"),
        ("\n- a\n-\n- b", 4, "a name is needed"),
        ("\n  count: 2\n  probability: 30", 4, "not between 0 and 1"),
        ("{probability: 0.3}", 2, "no `count`"),
        ("", 2, "no `users`"),
        ("ana, bo", 2, "square brackets"),
        ("staf.csv", 2, "Did you mean 'staff.csv'?"),
        ("..", 2, "not a plain file"),
    ],
)
def test_wrong_users(refusal, users, line, words):
    message = refusal(f"machines: [{{cost: 1, capacity: 4}}]\nusers: {users}", staff="name\na")
    assert message.startswith(f"s.yaml, line {line}: ")
    assert words in message


@pytest.mark.parametrize(
    ("key", "table", "line", "words"),
    [
        ("machines", 'name,cost\na,"1,250"', 2, "'1,250' is ambiguous"),
        ("machines", "name;cost\na;1.250", 2, "'1.250' is ambiguous"),
        ("machines", "name;cost\na;1.5\nb;2,5\nc;1,250", 4, "ambiguous"),
        ("machines", "name,cost\na,1,250", 2, "3 cells"),
        ("machines", "cost,name,capacity\n1,a", 2, "2 cells"),
        ("machines", "name,cost,Cost\na,1,2", 1, "given twice"),
        ("machines", "name,cost,capcity\na,1,4", 1, "Did you mean 'capacity'?"),
        ("machines", "name,cost,Qty\na,1,4", 1, "Did you mean 'count'?"),
        ("machines", "name,watts\na,1", 1, "no column gives the costs"),
        ("machines", "0%,10%,90%\n1,2,3", 1, "do not rise from 0% to 100%"),
        ("machines", "0%,50%,100%\n1,,3", 2, "under '50%' is empty"),
        ("machines", "Fleet\n\n0%,100%\n1,2\n\n2,1", 6, "falls"),
        ("machines", 'name,cost\n"a\nb",1\nc,3 W', 4, "no unit"),
        ("machines", "name,cost\na,1\nTotal,1", 3, "looks like a sum"),
        ("machines", "name,cost\n", 1, "no machines"),
        ("users", "ana\nbo", 1, "no row of headings"),
        ("users", 'name\n"ana\nbo', 2, "not valid CSV"),
        ("users", "name\nana\nname\nbo", 3, "headings are repeated"),
        ("users", "name\nana\nana", 3, "given twice"),
        ("users", "name,prob\nana,1", 1, "Did you mean 'probability'?"),
        ("users", "name,probability\nana,0.5\nbo,", 3, "probability is empty"),
        ("users", "name\nМария".encode("cp1251"), 2, "not UTF-8"),
        ("users", "name\nJosé\n".encode() + b"Ren\xe9", 3, "damaged"),
        ("users", b"name\nana\x1b", 2, "control character"),
    ],
)
def test_a_wrong_table(refusal, key, table, line, words):
    other = "users: 1" if key == "machines" else "machines: [{cost: 1}]"
    message = refusal(f"{key}: table.csv\n{other}", table=table)
    assert message.startswith(f"table.csv, line {line}: ")
    assert words in message


@pytest.mark.parametrize(
    ("name", "content", "start"),
    [
        ("s.yaml", "# nothing\n", "s.yaml, line 1: the file is empty"),
        ("s.yaml", "- 1", "s.yaml, line 1: the file holds a list"),
        ("s.yaml", "users: 1\nmachines: []", "s.yaml, line 2: there are no machines"),
        ("s.xlsx", b"PK\x03\x04", "s.xlsx: this is a workbook"),
        ("s.csv", "name,cost\na,1", "s.csv: this is a table"),
        ("s.json", '{"users": 1,\n"users": 2}', "s.json, line 2: the key 'users' is given twice"),
        ("s.json", '{"users": 1\n"machines": []}', "s.json, line 2: this is not valid JSON"),
        ("s.json", '{"users": 1, "machines": [\n{"cost": NaN}]}', "s.json, line 2: 'NaN'"),
    ],
)
def test_a_wrong_file(refusal, name, content, start):
    assert refusal(content, name).startswith(start)


def test_a_missing_file_or_a_folder(tmp_path):
    with pytest.raises(InputError, match="there is no file"):
        load_scenario(tmp_path / "absent.yaml")
    with pytest.raises(InputError, match=r"is a folder|cannot be read"):
        load_scenario(tmp_path)
