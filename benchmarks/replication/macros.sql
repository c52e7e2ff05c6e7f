-- How the tables write their figures. Each macro gives null for a null estimate.
create temp macro reference(name) as table from read_csv(getvariable('reference') || '/' || name);

create temp macro fixed(x, digits) as format('{:,.' || digits || 'f}', x::double);

create temp macro percent(x) as fixed(100 * x, 0) || '%';

create temp macro signed_percent(x, digits) as format('{:+.' || digits || 'f}%', (100 * x)::double);

create temp macro bounded(x, low, high, digits, scale := 1) as
    fixed(scale * x, digits)
    || coalesce(' (' || fixed(scale * low, digits) || ' to ' || fixed(scale * high, digits) || ')', '');

create temp macro flagged(label, status) as label || if(status = 'ok', '', ' (' || status || ')');
