# A Postgres image for machines that cannot reach an image registry. The script build-image makes its base image.
ARG MAJOR=15
FROM matchday-debian-postgres:${MAJOR}
ARG MAJOR
ENV PATH=/usr/lib/postgresql/${MAJOR}/bin:/usr/sbin:/usr/bin:/sbin:/bin PGDATA=/var/lib/postgresql/data
COPY entrypoint /usr/local/bin/entrypoint
EXPOSE 5432
STOPSIGNAL SIGINT
ENTRYPOINT ["/bin/sh", "/usr/local/bin/entrypoint"]
CMD ["postgres"]
