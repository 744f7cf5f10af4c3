DO $$ BEGIN RAISE 'going down would lose offers and answers; restore a backup'; END $$;
