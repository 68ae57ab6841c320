"""Logs that look like something else. Each is read rightly, or refused with its cause."""

import pytest

TWO_DAYS = {"2025-03-03": "ann", "2025-03-04": "bob"}
SWF_JOB = "1 {} 0 60 2 -1 -1 2 60 -1 1 {} 1 1 -1 1 1 1"


@pytest.mark.parametrize("word", ["NULL", "\\N", "-1.0", "−1", "nan", "None", "n/a", "<NA>"])
def test_a_word_for_no_value_is_no_user(came, capsys, word):
    text = f"user,time\nann,2025-03-03\n{word},2025-03-03\nbob,2025-03-04\ncy,{word}\n"
    assert came(text) == TWO_DAYS
    said = capsys.readouterr().err
    assert "for want of a user or a time: 2. First: line 3." in said
    assert "`missing: [...]` replaces" in said


def test_missing_replaces_those_words(log):
    text = "user,time\nnan,2025-03-03\nnat,2025-03-03\n?,2025-03-03\n"
    assert log(text).users == ("?", "nat")
    assert log(text, missing=["?"]).users == ("nan", "nat")


def test_a_stray_time_is_named_and_can_be_cut(came, refused):
    text = "user,submit\nann,1740992400\nbob,0\nbob,1741078800\n"
    assert "line 3: this job has a time in 1970-01-01, 20,150 days before" in refused(text)
    assert came(text, **{"from": "2025-03-03"}) == TWO_DAYS


def test_a_gap_that_dwarfs_the_rest_is_named(log, capsys):
    log("user,submit\nann,2025-03-03\nbob,2025-03-04\nbob,2025-09-04\n")
    assert "line 4 has a time in 2025-09-04, 184 days after" in capsys.readouterr().err


def test_joined_exports_may_order_their_columns_otherwise(log, came, refused):
    text = "user,account,submit\nann,lab,2025-03-03\naccount,user,submit\nlab,bob,2025-03-04\n"
    assert (came(text), log(text).teams) == (TWO_DAYS, ("lab", "lab"))
    assert "line 5: another export begins here, and it lacks" in refused(text + "account,user\n")


def test_seconds_from_a_start_are_not_a_spreadsheets_days(came, refused):
    text = "user,time\nann,30000\nbob,41000\n"
    assert "Add `unit: s` or `unit: days`" in refused(text)
    assert "Add `unit: s` or `unit: days`" in refused(text, period="hour")
    assert came(text, unit="s") == {"1970-01-01": "ann bob"}


@pytest.mark.parametrize(
    "text",
    [
        "user,date,time\nann,2025-03-03,120\nbob,2025-03-04,45\n",
        "JobID|JobName|User|Submit\n1|echo a\necho b|ann|2025-03-03\n2|fit|bob|2025-03-04\n",
        'user,name,submit\nann,"echo a\necho b",2025-03-03\nbob,fit,2025-03-04\n',
    ],
    ids=["run times", "a line break in sacct", "a line break in quotes"],
)
def test_other_columns_do_not_disturb(came, text):
    assert came(text) == TWO_DAYS


def test_swf_with_only_a_start_time_and_more_fields(came):
    jobs = f"{SWF_JOB.format(0, 7)} {{3,3}} short\n{SWF_JOB.format(7200, 8)} x\n"
    days = came("; StartTime: Mon Mar 03 23:00:00 UTC 2025\n" + jobs)
    assert days == {"2025-03-03": "7", "2025-03-04": "8"}


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        *((name, "shift-jis") for name in ("山田", "田中", "鈴木", "渡辺", "加藤")),
        *(("张伟", "gbk"), ("김민준", "euc-kr"), ("Иванов", "koi8-r"), ("Wałęsa", "cp1250")),
    ],
)
def test_another_code_page_is_noticed(log, refused, name, encoding):
    data = f"user,time\n{name},2025-03-03\n".encode(encoding)
    assert "`encoding: " in refused(data)
    assert log(data, encoding=encoding).users == (name,)


@pytest.mark.parametrize("name", ["Zoë d’Été", "“José” – 5 m³", "¿qué?", "Müller†", "• Åsa"])
def test_western_signs_are_not_another_code_page(log, name):
    assert log(f"user,time\n{name},2025-03-03\n".encode("cp1252")).users == (name,)


def test_a_code_page_that_cannot_be_told_shows_what_was_made_of_it(log, capsys):
    log("user,time\nDvořák,2025-03-03\n".encode("cp1250"))
    assert "as in 'Dvoøák'; if that is wrong, set `encoding`" in capsys.readouterr().err
