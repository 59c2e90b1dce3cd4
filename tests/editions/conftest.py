import pytest


@pytest.fixture
def text_only(monkeypatch):
    """For tests of what happens to editions, whatever their files look like."""
    monkeypatch.setattr("ecrules.pack.contents.FORMATS", ("txt",))
    monkeypatch.setattr("ecrules.editions.cautions.writable_formats", lambda: ["txt", "pdf"])


@pytest.fixture
def at_a_terminal(monkeypatch):
    """Gives the answers to a command's questions. Returns the questions that were asked."""
    asked = []

    def answering(*answers):
        pending = list(answers)
        monkeypatch.setattr("ecrules.cli.editions._is_at_a_terminal", lambda: True)
        monkeypatch.setattr("click.confirm", lambda question, err: asked.append(question) or pending.pop(0)())
        return asked

    return answering
