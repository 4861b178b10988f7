-- Gives each school that has a student and a sheet a row in every table that platforms use.
CREATE TEMPORARY TABLE seed AS
SELECT DISTINCT ON (school_id) school_id, class_id, account_id, sheets.id AS sheet_id
FROM members JOIN sheets USING (school_id, class_id) WHERE NOT teaches;

INSERT INTO api_tokens SELECT school_id, 1, 'token', '', '{read}', 1 FROM seed;
INSERT INTO idempotent_requests SELECT school_id, 1, 'key', '' FROM seed;
INSERT INTO idempotent_commits SELECT school_id, claim FROM idempotent_requests;
INSERT INTO webhooks SELECT school_id, 1, '', '' FROM seed;
INSERT INTO connections SELECT school_id, 1, 'lms', '' FROM seed;
INSERT INTO wims_classes SELECT school_id, class_id, '11111', 'classes/own', '{}', '{}', '{}' FROM seed;
INSERT INTO wims_users SELECT school_id, class_id, 'login', account_id, '', '{}' FROM seed;
INSERT INTO lti_platforms SELECT school_id, 1, 'issuer', 'client', '{}', '', '', '' FROM seed;
INSERT INTO lti_keys SELECT school_id, 1, '' FROM seed;
INSERT INTO lti_logins SELECT school_id, '', 1, '', 'infinity' FROM seed;
INSERT INTO lti_users SELECT school_id, 1, 'subject', account_id FROM seed;
INSERT INTO lti_courses SELECT school_id, class_id, 1, 'deployment', 'context' FROM seed;
INSERT INTO line_items SELECT school_id, 1, class_id, '', sheet_id FROM seed;
INSERT INTO passes SELECT school_id, '', account_id, class_id, NULL, NULL, true, NULL, 'infinity' FROM seed;
INSERT INTO deliveries (school_id, webhook_id, account_id, sheet_id, status) SELECT school_id, 1, account_id, sheet_id, 'sent' FROM seed;
