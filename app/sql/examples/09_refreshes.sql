-- When was each refresh, and what did it change?
-- changes is null if a refresh dropped, replaced and revised nothing. message names what failed.
select run_id, started_at, outcome, changes, message
from marts.runs
order by run_id desc
