"""The pages that change the plan in bulk. Each is a form for ``proposal_page``."""
