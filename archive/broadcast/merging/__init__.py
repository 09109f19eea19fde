"""What a merge of two programs does with their airings, licences and remembered links."""
