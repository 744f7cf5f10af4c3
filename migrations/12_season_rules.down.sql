DO $$ BEGIN RAISE 'going down would lose records; restore a backup'; END $$;
