"""From draft to checked (一编, 审核): the stages of a record, and who has catalogued how much."""
