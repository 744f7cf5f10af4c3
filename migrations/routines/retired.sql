-- Private functions and views of earlier releases. They go last, once nothing is built on them.

DROP FUNCTION IF EXISTS
    matchday_private.would_rather(bigint, bigint, text, text),
    matchday_private.round_warnings(text),
    matchday_private.round_errors(text),
    matchday_private.finish(bigint, text, integer, bigint, integer, integer, integer, integer, integer, integer),
    matchday_private.summarize_results(bigint),
    matchday_private.list_digest(text, numeric, text[], numeric[]),
    matchday_private.start_run(text, matchday_private.options, text, timestamptz, boolean);
DROP VIEW IF EXISTS matchday_private.intakes;
