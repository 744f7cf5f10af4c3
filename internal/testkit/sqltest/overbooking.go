package sqltest

// WatchSeats adds a trigger that fills the table overbookings. At the commit of any transaction that gives a seat or
// gives one back, it counts the standing offers at that program and under its cap, in SQL of its own. It leaves out
// those who may be above the limit: anyone with a guaranteed seat, an offer by hand or an offer to join a twin there.
func (db *DB) WatchSeats() {
	db.t.Helper()
	db.Exec(`
		CREATE TABLE public.overbookings (round text, applicant text, program text, seats integer, offers bigint);
		CREATE FUNCTION public.count_seats() RETURNS trigger LANGUAGE plpgsql SECURITY DEFINER AS $$
		BEGIN
		    INSERT INTO public.overbookings
		    SELECT NEW.round, NEW.applicant, NEW.program, seats, offers FROM (
		        SELECT capacity, ARRAY[program] FROM matchday.programs WHERE (round, program) = (NEW.round, NEW.program)
		        UNION ALL
		        SELECT seats, array_agg(program) FROM matchday.shared_caps JOIN matchday.shared_cap_programs
		        USING (round, cap) WHERE round = NEW.round GROUP BY cap, seats HAVING bool_or(program = NEW.program)
		    ) AS limits (seats, programs), LATERAL (
		        SELECT count(*) AS offers FROM matchday_private.offers
		        WHERE round = NEW.round AND program = ANY (programs) AND stands
		          AND (state <> 'open' OR coalesce(respond_by, 'infinity') > clock_timestamp())
		          AND applicant NOT IN (
		              SELECT applicant FROM matchday.guaranteed_seats
		              WHERE round = NEW.round AND program = ANY (programs)
		              UNION ALL
		              SELECT applicant FROM matchday_private.offers
		              WHERE round = NEW.round AND program = ANY (programs) AND (run_id IS NULL OR joins_twin))
		    ) AS counted
		    WHERE offers > seats;
		    RETURN NULL;
		END $$;
		CREATE CONSTRAINT TRIGGER given AFTER INSERT ON matchday_private.offers INITIALLY DEFERRED
		FOR EACH ROW EXECUTE FUNCTION public.count_seats();
		CREATE CONSTRAINT TRIGGER given_back AFTER UPDATE ON matchday_private.offers INITIALLY DEFERRED
		FOR EACH ROW WHEN (NEW.stands AND NOT OLD.stands) EXECUTE FUNCTION public.count_seats()`)
}
