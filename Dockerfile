FROM python:3.11-slim-bookworm

ENV PYTHONUNBUFFERED=1 \
    PIP_NO_CACHE_DIR=1 \
    ENSALA_BIND=0.0.0.0:8000

# With a linker, the solver is compiled into a library that loads without LLVM.
RUN apt-get update \
    && apt-get install --yes --no-install-recommends binutils \
    && rm -rf /var/lib/apt/lists/*

# The pinned list first, so that a change of the code does not install it all again.
COPY requirements.txt /source/
RUN pip install --no-deps --requirement /source/requirements.txt

COPY pyproject.toml README.md LICENSE /source/
COPY solver /source/solver
COPY timetabling /source/timetabling
COPY templates /source/templates
COPY static /source/static
RUN pip install --no-deps /source && python -m solver.warm

RUN useradd --uid 10001 --create-home ensala
USER ensala
WORKDIR /home/ensala

EXPOSE 8000
CMD ["ensala", "web"]
