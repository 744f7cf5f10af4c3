DO $$ BEGIN RAISE 'routines are replaced in place, so there is no way down from here; restore a backup'; END $$;
