-- Private functions, views and tables of earlier releases. They are dropped last, when nothing depends on them.

DROP FUNCTION IF EXISTS
    matchday_private.would_rather(bigint, bigint, text, text),
    matchday_private.round_warnings(text),
    matchday_private.finish(bigint, text, integer, bigint, integer, integer, integer, integer, integer, integer),
    matchday_private.finish(bigint, text, integer, bigint, integer, integer, integer, integer, integer, integer, text,
                            text),
    matchday_private.summarize_results(bigint),
    matchday_private.list_digest(text, numeric, text[], numeric[]),
    matchday_private.start_run(text, matchday_private.options, text, timestamptz, boolean),
    matchday_private.applicant_lists(text),
    matchday_private.program_lists(text),
    matchday_private.first_with_room(text, text, text[], text[]),
    matchday_private.lock_applicant,
    matchday_private.passed_over_in_ties,
    matchday_private.given_up_reason,
    matchday_private.hold_digest(text, text, text, text, boolean, boolean, text[]),
    matchday_private.categories_to_freeze,
    matchday_private.reserve_digest,
    matchday_private.category_digest,
    matchday_private.hold_round,
    matchday_private.parts_of,
    matchday_private.verified_parts,
    matchday_private.what_stands,
    matchday_private.look_of,
    matchday_private.left_out,
    matchday_private.measured,
    matchday_private.field,
    matchday_private.erase_strays,
    matchday_private.list_place,
    matchday_private.reason_to_wait;
DROP VIEW IF EXISTS matchday_private.intakes, matchday_private.comings_and_goings;
DROP TABLE IF EXISTS matchday_private.retired_reserves, matchday_private.retired_categories;
