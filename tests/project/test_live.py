"""The how-to's live app, where the extra `live` is installed."""

import runpy

import pytest
from games import ROOT
from manual import blocks


def test_the_app_renders_and_its_model_settles(tmp_path):
    solara = pytest.importorskip("solara")
    (source,) = blocks(ROOT / "docs/how-to/live.md", "python")
    (tmp_path / "app.py").write_text(source, encoding="utf-8")
    app = runpy.run_path(str(tmp_path / "app.py"))
    box, context = solara.render(app["page"], handle_error=False)
    assert box.children
    context.close()
    model = app["LiveModel"](users=20, scheduler="guided")
    model.run_model()
    assert (model.status, sum(model.seating.loads)) == ("equilibrium", 20)
