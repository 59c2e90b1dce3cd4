"""All that differs between the versions of the rule language.

A workspace must keep its drafts and pass its CI job in every later release. So a change that would alter
either is a switch here, which is on from one version of the language. Code asks for the switch by its name,
never for the version. New wording needs no switch: it belongs in rules/, and a workspace has its own copy.
"""

from attrs import field, fields, frozen

VERSIONS = (1, 2, 3)


def _since(version: int) -> bool:
    switch: bool = field(metadata={"since": version})
    return switch


@frozen(kw_only=True)
class Dialect:
    # Loading and checking
    ties_texts_to_rules: bool = _since(2)
    takes_languages_from_the_circular: bool = _since(2)
    has_neutral_default_phrases: bool = _since(2)
    checks_words_fully: bool = _since(2)  # of actions, exemptions and lets, and how nouns are declined
    checks_percentages: bool = _since(2)
    checks_closed_days: bool = _since(2)
    records_behaviour: bool = _since(3)  # in confirmed.lock, with the nouns that a text uses
    reasons_on_conditions: bool = _since(3)  # to find overlaps, gaps, and what never or always holds
    checks_compared_percentages: bool = _since(3)
    finds_unshown_words: bool = _since(3)

    # Figures and their explanation
    drops_a_chosen_one: bool = _since(2)  # from a product, as it drops a default of 1
    explains_places: bool = _since(2)
    labels_the_workbook: bool = _since(2)
    ends_adjusted_series: bool = _since(3)  # with the status of the action that ends them

    # Rule tests
    issues_tests_on_the_ex_day: bool = _since(2)
    keeps_tests_apart: bool = _since(3)  # from the warnings of 'check'
    mutates_structure: bool = _since(2)
    holds_each_move_to_its_sentence: bool = _since(2)

    # What a draft says
    announces_without_the_close: bool = _since(2)  # neither its prices nor today's open interest
    gives_reasons: bool = _since(2)  # for what the event has decided
    gives_every_value: bool = _since(2)  # behind its figures, also one that no decimal holds
    defines_a_name_once: bool = _since(2)
    leaves_gaps: bool = _since(2)  # for optional values, where language 1 waits for them
    marks_every_doubt: bool = _since(2)  # a missing paragraph, a shared factor, a whole line below a table
    needs_an_action_without_a_factor: bool = _since(2)  # or else the draft says that nothing is adjusted
    tells_what_stays_without_a_factor: bool = _since(2)
    repeats_a_distant_formula: bool = _since(2)  # in an exception that only rounds otherwise
    displays_the_factor: bool = _since(2)  # always as a formula, and with sums of share counts spelt out
    heads_leftover_rules: bool = _since(2)
    reports_exemptions_as_applied: bool = _since(2)
    tables_every_figure: bool = _since(2)
    dates_the_result_by_the_close: bool = _since(2)
    gives_only_telling_reasons: bool = _since(3)  # and the factor, where that is the reason
    tables_new_values: bool = _since(3)  # beside the old ones, and the currency of a figure
    knows_idle_products: bool = _since(3)  # in a circular that has the close
    tells_only_what_is_news: bool = _since(3)  # no factor of exempt types, nor that a kind has none

    # How it says it
    has_past_tense: bool = _since(2)
    tidies_formulas: bool = _since(2)
    tidies_tables: bool = _since(2)
    describes_series: bool = _since(2)  # by a noun, in place of a clause with 'if'
    avoids_two_readings: bool = _since(2)
    words_each_sort_of_value: bool = _since(2)  # yes/no values, texts, fractions, and numbers with their unit
    tells_whose_value: bool = _since(2)  # where places or values differ between series
    speaks_plainly: bool = _since(3)  # of ranges, limits, open interest and changed codes
    tidies_rows: bool = _since(3)  # joins included ones to those around them, and drops one without a label
    groups_exceptions: bool = _since(3)  # by the series that they are for, after the usual rules
    rounds_beside_the_figure: bool = _since(3)  # the sentence on the usual way of rounding
    sets_tables_for_readers: bool = _since(3)  # their order, zeros, empty columns and cells, and folding
    groups_share_counts: bool = _since(3)  # from four digits on, as amounts are

    @classmethod
    def of(cls, version: int) -> "Dialect":
        return cls(**{each.name: version >= each.metadata["since"] for each in fields(cls)})
