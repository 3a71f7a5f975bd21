"""What every service stands on: who is acting, transactions, and quotas."""
