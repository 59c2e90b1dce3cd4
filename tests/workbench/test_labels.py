import pytest

from ecrules.language.loading.loader import load
from ecrules.workbench.labels import labelled_forms


@pytest.mark.parametrize("language", ["de", "en"])
def test_each_kind_has_a_label_of_its_own(language):
    labels = [each["label"] for each in labelled_forms(load(), language)]
    assert len(set(labels)) == len(labels) and ("Share exchange" in labels) == (language == "en")
