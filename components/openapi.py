"""The OpenAPI description, made from the parameter classes and the result's own type."""

from functools import cache
from typing import Any, get_args

from pydantic import TypeAdapter

from waitfront import Result, WaitfrontError, catalog
from waitfront.jobs.queue import State
from waitfront.sampling.replicate import Simulator
from waitfront.version import VERSION

Schema = dict[str, Any]
_REFERENCE = "#/components/schemas/{model}"
_TEXT: Schema = {"type": "string"}


@cache
def description() -> Schema:
    schemas = _answer_schemas()
    paths: dict[str, Schema] = {}
    questions = []
    for model, known in catalog.MODELS.items():
        for method, declared in known.methods.items():
            name = f"{model}_{method}"
            schemas[name] = declared.params.model_json_schema(ref_template=_REFERENCE)
            schemas |= schemas[name].pop("$defs", {})
            question = _object(model={"const": model}, method={"const": method}, inputs=_named(name))
            questions.append(question | {"title": f"{name}_job"})
            if not isinstance(declared.answer, Simulator):
                operation = _operation(name, f"Answer {model} by its {method} method", "Result", _named(name))
                paths[f"/api/v1/{model}/{method}"] = {"post": operation}
    paths["/api/v1/jobs"] = {
        "post": _operation("submit_job", "Queue a question", "JobId", {"oneOf": questions}, status=202)
    }
    paths["/api/v1/jobs/{id}"] = {
        "parameters": [{"name": "id", "in": "path", "required": True, "schema": _TEXT}],
        "get": _operation("follow_job", "A job's state and its answer so far", "Job"),
        "delete": _operation("cancel_job", "Cancel a job", "Job"),
    }
    paths["/healthz"] = {"get": _operation("health", "Whether the server can serve", "Health")}
    return {
        "openapi": "3.1.0",
        "info": {"title": "Waitfront", "version": VERSION},
        "paths": paths,
        "components": {"schemas": schemas},
    }


def _answer_schemas() -> dict[str, Schema]:
    result = TypeAdapter(Result).json_schema(ref_template=_REFERENCE, mode="serialization")
    codes = [refusal.code for refusal in WaitfrontError.__subclasses__()]
    problem = _object(code=_TEXT, message=_TEXT, fields={"type": "array", "items": _TEXT})
    return result.pop("$defs") | {
        "Result": result,
        "Refusal": _object(error=problem | {"description": f"The codes are {', '.join(codes)}."}),
        "JobId": _object(id=_TEXT),
        "Job": _object(
            state={"enum": list(get_args(State))},
            progress={"type": "number", "minimum": 0, "maximum": 1},
            result={"anyOf": [_named("Result"), {"type": "null"}]},
            error={"anyOf": [problem, {"type": "null"}]},
        ),
        "Health": _object(status=_TEXT),
    }


def _operation(name: str, summary: str, answer: str, body: Schema | None = None, status: int = 200) -> Schema:
    responses = {
        str(status): {"description": "The answer", **_as_json(_named(answer))},
        "4XX": {"description": "A refusal that names the inputs to change", **_as_json(_named("Refusal"))},
    }
    request = {"requestBody": _as_json(body)} if body else {}
    return {"operationId": name, "summary": summary, **request, "responses": responses}


def _object(**properties: Schema) -> Schema:
    return {"type": "object", "properties": properties, "required": list(properties)}


def _named(name: str) -> Schema:
    return {"$ref": _REFERENCE.format(model=name)}


def _as_json(schema: Schema) -> Schema:
    return {"content": {"application/json": {"schema": schema}}}
