"""The phrases that the program asks the rules for, each with its placeholders.

A phrase must use each of its placeholders, or a draft would leave out a part of a rule. Where several are
joined in a tuple, one of them is enough. rules/phrases.ecr says what each phrase is for.
"""

from ecrules.language.model.functions import FUNCTIONS
from ecrules.language.model.namespace import BUILTINS

Placeholders = tuple[str | tuple[str, ...], ...]


def _each(names: str, *placeholders: str | tuple[str, ...]) -> dict[str, Placeholders]:
    return dict.fromkeys(names.split(), placeholders)


def _of_functions() -> dict[str, Placeholders]:
    found: dict[str, Placeholders] = {}
    for entry in FUNCTIONS.values():
        found |= _each(entry.phrases.in_a_formula)
        found |= _each(f"{entry.phrases.as_a_noun} {entry.phrases.as_a_noun_for_dates}", "values")
    return found


# What is said of a figure. They begin with the verb, and have a plural.
PREDICATES = {
    **_each("multiplied divided raised lowered equals amounts is_day becomes changed_to is_value", "a"),
    **_each("amounted is_therefore raised_to capped_at", "a"),
    **_each("sum_of difference_of product_of quotient_of", "a", "b"),
    **_each("unchanged by_formula by_table set_separately assigned removed"),
    **_each("rounded rounded_instead only_rounded", "rounding"),
}

# Nouns, which the grammar declines.
NOUNS = dict.fromkeys(("series", *BUILTINS), ())

PHRASES: dict[str, Placeholders] = {
    **PREDICATES,
    **NOUNS,
    # Words and values
    **_each("yes no nor respectively defined_as otherwise"),
    **_each("old new value_of attribute", "label"),
    **_each("about", "value"),
    **_each("quoted", "text"),
    **_each("amount", "currency", "number"),
    **_each("the_day to_the_day", "day"),
    **_each("choose", "condition"),
    # Roundings
    **_each("whole_number always_half_up always_half_even"),
    **_each("whole_amount", "currency"),
    **_each("rounding_basis", "rounding", "basis"),
    **_each("places", "count"),
    **_each("multiple multiple_of_name", "step"),
    **_each("half_up half_even up down usual_rounding", "places"),
    **_each("places_of_column", "column", "places"),
    **_each("rounding_differs", "rounding", "what", "places"),
    **_each("rounded_twice", "first", "second"),
    # Conditions
    **_each("for_series except_for is_a is_no", "what"),
    **_each("exist not_exist", "what", "within"),
    **_each("any_series no_series", "condition", "within"),
    **_each("if_condition else_if", "condition"),
    **_each("or_if and_if", "first", "second"),
    **_each(
        "is_text is_not_text equal unequal less at_most greater at_least earlier not_later later not_earlier",
        "a",
        "b",
    ),
    **_each("neither", "a", "b"),
    **_each("given missing holds fails", "a"),
    **_each("none_open", "what", "within"),
    **_each("within in_the_same", "column"),
    **_each("sum only min max", "what"),
    **_of_functions(),
    **_each("by_series", "values"),
    **_each("on_day of_the_series", "a"),
    **_each("at_the_earliest at_the_latest", "first", "second"),
    **_each("in_the_same_product where_not_adjusted"),
    **_each("percent", "number"),
    **_each("percent_of", "percent", "a"),
    **_each("nth_day_after nth_day_before days_after days_before", "count", "a"),
    **_each("span_of_days span_of_weeks span_of_months span_of_years", "count"),
    **_each("span_after span_before", "count", "a"),
    **_each("counted_day", "when"),
    **_each("sooner_than later_than no_sooner_than no_later_than", "a", "when"),
    **_each("is_market is_not_market between_values", "a", "b"),
    **_each("above below not_above not_below", "b"),
    **_each("lies", "a", "where"),
    **_each("series_is_open series_is_not_open", "what"),
    **_each("series_among series_in", "what", "types"),
    **_each("the_sum the_difference the_product the_quotient", "a", "b"),
    **_each("series_without", "what", "lacking"),
    **_each("code_changed", "a", "old", "new"),
    **_each("in_currency", "label", "currency"),
    **_each("per_share per_contract per_series"),
    **_each("per", "what", "column"),
    **_each("among", "what", "condition"),
    **_each("across_the_share", "what"),
    **_each("series_where", "condition"),
    # Descriptions of series
    **_each("series_with", "what", "values"),
    **_each("series_except", "what", "excluded"),
    **_each("value_equal value_less value_at_most value_greater value_at_least", "a", "b"),
    **_each("value_on value_earlier value_not_later value_later value_not_earlier", "a", "b"),
    **_each("band_below band_to_below band_up_to band_from band_above", "b"),
    # Sentences around a rule
    **_each("applies_to", "opening", "sentence"),
    **_each("because", "condition"),
    **_each("with_a_floor with_a_cap", "a"),
    **_each("at_least_value at_most_value", "sentence", "a"),
    **_each("heading_item heading_before heading_now heading_correct"),
    **_each(
        "before_a_value before_a_former_value superseded later_notice legal_forms "
        "other_names product_words report_words"
    ),
    **_each("negations currency_codes"),
    **_each("in_attachment", "file", "number"),
    **_each("own_factor", "label", "what"),
    **_each("overrides", "what"),
    **_each("shared_factor", "factor", "what", "others"),
    **_each(
        "old_values_count further_heading review_heading overrides_above has_exceptions elsewhere "
        "in_other_cases some_series case_heading"
    ),
    # What is not adjusted
    **_each("exempt_if", ("condition", "opening")),
    **_each("exempt_because", "opening", "condition"),
    **_each("exempt_series_if not_adjusted_because was_not_adjusted_because", "condition"),
    **_each("concerns", "products"),
    **_each("usually_half_up usually_half_even"),
    **_each("not_adjusted was_not_adjusted no_rule condition_met exempt_series_heading"),
    **_each("exempt_products", "products", "reason"),
    **_each("exempt_series", "reason"),
    # A correction
    **_each("value_corrected", "sentence", "was"),
    **_each("value_added", "sentence"),
    **_each("own_factor_stays", "what", "a"),
    **_each("value_dropped", "entry", "was"),
    **_each("named_day", "day"),
    **_each("entry column_before column_correct", "label"),
    **_each("products_corrected", "products", "what"),
    **_each("series_corrected", "count", "products", "what"),
    **_each("series_added series_dropped", "count", "products"),
    **_each("now_exempt now_adjusted", "products"),
    **_each("sentence_before sentence_correct sentence_added sentence_dropped", "text"),
    **_each(
        "statements_corrected other_language_corrected only_changed_rows since_last_correction only_the_list "
        "rows_added rows_dropped"
    ),
    # Marks
    **_each("draft_mark unconfirmed unconfirmed_note outdated outdated_note gap page of_pages"),
    **_each("paragraph_gap paragraph_gaps"),
    **_each("unconfirmed_for", "what"),
    **_each("unconfirmed_column", "label", "mark"),
    # The workbook
    **_each(
        "sheet_summary sheet_adjustments sheet_actions summary_event summary_products summary_terms "
        "summary_result summary_warnings summary_unconfirmed summary_none "
        "column_clauses column_action column_timing column_date column_only_where column_certainty "
        "status_adjusted status_unchanged status_exempt status_replaced status_settled "
        "certainty_stated certainty_reconstructed certainty_unconfirmed"
    ),
    **_each("edition_number series_list summary_sheets column_caption"),
    **_each("attachment_to", "title"),
    **_each("summary_product", "what", "count", "status"),
    **_each("summary_reason", "status", "reason"),
}


def choices(placeholders: Placeholders) -> list[tuple[str, ...]]:
    return [(each,) if isinstance(each, str) else each for each in placeholders]
