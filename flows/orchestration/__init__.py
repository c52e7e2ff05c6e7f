"""What a refresh needs of Prefect: a server, a flow run and an artifact."""
