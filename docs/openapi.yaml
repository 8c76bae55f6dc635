openapi: 3.1.0
info:
  title: Headroom
  version: "1"
  description: >-
    The commands of `headroom ctl`, served by `headroom serve --http-port`. A reply is the object that `ctl --json` prints, and
    later releases may add keys to it. A refused call is an answer, with status 200. See http.md for guards and limits.
  license: {name: Apache-2.0, identifier: Apache-2.0}
servers:
  - url: http://127.0.0.1:{port}
    variables:
      port: {default: "7980"}
security: [{}, {certificate: []}]

paths:
  /v1/admit:
    post:
      operationId: admit
      summary: Reserve room on every link, or on none
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
              required: [call, links]
              oneOf: [{required: [class]}, {required: [descriptor]}]
              properties:
                owner: {$ref: "#/components/schemas/Owner"}
                call: {$ref: "#/components/schemas/CallId"}
                links: {$ref: "#/components/schemas/Links"}
                class: {$ref: "#/components/schemas/Class"}
                descriptor: {$ref: "#/components/schemas/Descriptor"}
                priority: {$ref: "#/components/schemas/Priority"}
                lease: {$ref: "#/components/schemas/Time"}
      responses:
        "200": {$ref: "#/components/responses/Answer"}
        4XX: {$ref: "#/components/responses/Error"}
        5XX: {$ref: "#/components/responses/Error"}
  /v1/hold:
    post:
      operationId: hold
      summary: Admit a call that expires unless it is confirmed within the time `hold`
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
              required: [call, hold, links]
              oneOf: [{required: [class]}, {required: [descriptor]}]
              properties:
                owner: {$ref: "#/components/schemas/Owner"}
                call: {$ref: "#/components/schemas/CallId"}
                hold: {$ref: "#/components/schemas/Time"}
                links: {$ref: "#/components/schemas/Links"}
                class: {$ref: "#/components/schemas/Class"}
                descriptor: {$ref: "#/components/schemas/Descriptor"}
                priority: {$ref: "#/components/schemas/Priority"}
                lease: {$ref: "#/components/schemas/Time"}
      responses:
        "200": {$ref: "#/components/responses/Answer"}
        4XX: {$ref: "#/components/responses/Error"}
        5XX: {$ref: "#/components/responses/Error"}
  /v1/confirm:
    post:
      operationId: confirm
      summary: Keep a held call
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
              required: [call]
              properties:
                owner: {$ref: "#/components/schemas/Owner"}
                call: {$ref: "#/components/schemas/CallId"}
      responses:
        "200": {$ref: "#/components/responses/Answer"}
        4XX: {$ref: "#/components/responses/Error"}
        5XX: {$ref: "#/components/responses/Error"}
  /v1/modify:
    post:
      operationId: modify
      summary: Give a call other links, traffic or terms; if that is refused, it keeps what it has
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
              required: [call, links]
              oneOf: [{required: [class]}, {required: [descriptor]}]
              properties:
                owner: {$ref: "#/components/schemas/Owner"}
                call: {$ref: "#/components/schemas/CallId"}
                links: {$ref: "#/components/schemas/Links"}
                class: {$ref: "#/components/schemas/Class"}
                descriptor: {$ref: "#/components/schemas/Descriptor"}
                priority: {$ref: "#/components/schemas/Priority"}
                lease: {$ref: "#/components/schemas/Time"}
      responses:
        "200": {$ref: "#/components/responses/Answer"}
        4XX: {$ref: "#/components/responses/Error"}
        5XX: {$ref: "#/components/responses/Error"}
  /v1/ask:
    post:
      operationId: ask
      summary: Decide, and reserve nothing
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
              required: [links]
              oneOf: [{required: [class]}, {required: [descriptor]}]
              properties:
                owner: {$ref: "#/components/schemas/Owner"}
                links: {$ref: "#/components/schemas/Links"}
                class: {$ref: "#/components/schemas/Class"}
                descriptor: {$ref: "#/components/schemas/Descriptor"}
                priority: {$ref: "#/components/schemas/Priority"}
                lease: {$ref: "#/components/schemas/Time"}
      responses:
        "200": {$ref: "#/components/responses/Answer"}
        4XX: {$ref: "#/components/responses/Error"}
        5XX: {$ref: "#/components/responses/Error"}
  /v1/release:
    post:
      operationId: release
      summary: End a call
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
              required: [call]
              properties:
                owner: {$ref: "#/components/schemas/Owner"}
                call: {$ref: "#/components/schemas/CallId"}
                of: {$ref: "#/components/schemas/OtherOwner"}
      responses:
        "200": {$ref: "#/components/responses/Answer"}
        4XX: {$ref: "#/components/responses/Error"}
        5XX: {$ref: "#/components/responses/Error"}
  /v1/renew:
    post:
      operationId: renew
      summary: Start a call's lease again, or with no call all of the owner's
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
              properties:
                owner: {$ref: "#/components/schemas/Owner"}
                call: {$ref: "#/components/schemas/CallId"}
      responses:
        "200": {$ref: "#/components/responses/Answer"}
        4XX: {$ref: "#/components/responses/Error"}
        5XX: {$ref: "#/components/responses/Error"}
  /v1/resync:
    post:
      operationId: resync
      summary: Make the owner's calls exactly these
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
              required: [calls]
              properties:
                owner: {$ref: "#/components/schemas/Owner"}
                calls: {type: array, items: {$ref: "#/components/schemas/DeclaredCall"}}
      responses:
        "200": {$ref: "#/components/responses/Resynced"}
        4XX: {$ref: "#/components/responses/Error"}
        5XX: {$ref: "#/components/responses/Error"}
  /v1/status:
    get:
      operationId: status
      summary: The controller and its links
      parameters:
        - {name: owner, in: query, schema: {$ref: "#/components/schemas/Owner"}}
      responses:
        "200": {$ref: "#/components/responses/Status"}
        4XX: {$ref: "#/components/responses/Error"}
        5XX: {$ref: "#/components/responses/Error"}
  /v1/calls:
    get:
      operationId: calls
      summary: The owner's calls; for operators, with `all`, `of` or `link`, those of others
      parameters:
        - {name: owner, in: query, schema: {$ref: "#/components/schemas/Owner"}}
        - {name: all, in: query, schema: {type: boolean}}
        - {name: of, in: query, schema: {$ref: "#/components/schemas/OtherOwner"}}
        - {name: link, in: query, schema: {$ref: "#/components/schemas/Name"}}
      responses:
        "200": {$ref: "#/components/responses/Calls"}
        4XX: {$ref: "#/components/responses/Error"}
        5XX: {$ref: "#/components/responses/Error"}
  /v1/notices:
    get:
      operationId: notices
      summary: The owner's calls that have ended without its asking
      parameters:
        - {name: owner, in: query, schema: {$ref: "#/components/schemas/Owner"}}
      responses:
        "200": {$ref: "#/components/responses/Notices"}
        4XX: {$ref: "#/components/responses/Error"}
        5XX: {$ref: "#/components/responses/Error"}
  /v1/notices/clear:
    post:
      operationId: noticesClear
      summary: Acknowledge notices
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
              properties:
                owner: {$ref: "#/components/schemas/Owner"}
                up_to: {type: integer, minimum: 0, description: "A notice's number; without it, all"}
      responses:
        "200": {$ref: "#/components/responses/Cleared"}
        4XX: {$ref: "#/components/responses/Error"}
        5XX: {$ref: "#/components/responses/Error"}
  /v1/release-all:
    post:
      operationId: releaseAll
      summary: For operators, end an owner's calls or a link's
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
              anyOf: [{required: [of]}, {required: [link]}]
              properties:
                owner: {$ref: "#/components/schemas/Owner"}
                of: {$ref: "#/components/schemas/OtherOwner"}
                link: {$ref: "#/components/schemas/Name"}
      responses:
        "200": {$ref: "#/components/responses/Released"}
        4XX: {$ref: "#/components/responses/Error"}
        5XX: {$ref: "#/components/responses/Error"}
  /v1/drain:
    post:
      operationId: drain
      summary: For operators, stop new calls on a link
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
              required: [link]
              properties:
                owner: {$ref: "#/components/schemas/Owner"}
                link: {$ref: "#/components/schemas/Name"}
      responses:
        "200": {$ref: "#/components/responses/Drained"}
        4XX: {$ref: "#/components/responses/Error"}
        5XX: {$ref: "#/components/responses/Error"}
  /v1/undrain:
    post:
      operationId: undrain
      summary: For operators, take new calls on a link again
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
              required: [link]
              properties:
                owner: {$ref: "#/components/schemas/Owner"}
                link: {$ref: "#/components/schemas/Name"}
      responses:
        "200": {$ref: "#/components/responses/Drained"}
        4XX: {$ref: "#/components/responses/Error"}
        5XX: {$ref: "#/components/responses/Error"}
  /v1/capacity:
    post:
      operationId: capacity
      summary: For operators, set a link's capacity
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
              required: [link, rate]
              properties:
                owner: {$ref: "#/components/schemas/Owner"}
                link: {$ref: "#/components/schemas/Name"}
                rate: {$ref: "#/components/schemas/Rate"}
      responses:
        "200": {$ref: "#/components/responses/Link"}
        4XX: {$ref: "#/components/responses/Error"}
        5XX: {$ref: "#/components/responses/Error"}
  /v1/measured:
    post:
      operationId: measured
      summary: For operators, report a link's mean rate
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
              required: [link, rate]
              properties:
                owner: {$ref: "#/components/schemas/Owner"}
                link: {$ref: "#/components/schemas/Name"}
                rate: {$ref: "#/components/schemas/Rate"}
      responses:
        "200": {$ref: "#/components/responses/Link"}
        4XX: {$ref: "#/components/responses/Error"}
        5XX: {$ref: "#/components/responses/Error"}
  /v1/reload:
    post:
      operationId: reload
      summary: For operators, put other tables in force
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
              required: [tables]
              properties:
                owner: {$ref: "#/components/schemas/Owner"}
                tables: {type: string, pattern: "^/", description: A table file on the controller's machine}
      responses:
        "200": {$ref: "#/components/responses/Status"}
        4XX: {$ref: "#/components/responses/Error"}
        5XX: {$ref: "#/components/responses/Error"}

components:
  securitySchemes:
    certificate: {type: mutualTLS, description: With TLS every client needs one. Its common name is the owner.}

  responses:
    Answer:
      description: What was decided
      content: {application/json: {schema: {$ref: "#/components/schemas/Answer"}}}
    Resynced:
      description: What the resync did
      content: {application/json: {schema: {$ref: "#/components/schemas/Resynced"}}}
    Status:
      description: The status
      content: {application/json: {schema: {$ref: "#/components/schemas/Status"}}}
    Calls:
      description: The calls
      content: {application/json: {schema: {$ref: "#/components/schemas/Calls"}}}
    Notices:
      description: Those that are not acknowledged, oldest first
      content: {application/json: {schema: {$ref: "#/components/schemas/Notices"}}}
    Cleared:
      description: Those that are now acknowledged
      content: {application/json: {schema: {$ref: "#/components/schemas/Cleared"}}}
    Released:
      description: How many calls have ended
      content: {application/json: {schema: {$ref: "#/components/schemas/Released"}}}
    Drained:
      description: How many calls the link has
      content: {application/json: {schema: {$ref: "#/components/schemas/Drained"}}}
    Link:
      description: The link, once the rate is taken into account
      content: {application/json: {schema: {$ref: "#/components/schemas/Link"}}}
    Error:
      description: The request was not carried out, or after a 503 perhaps not
      content: {application/json: {schema: {$ref: "#/components/schemas/Error"}}}

  schemas:
    Name: {type: string, minLength: 1, maxLength: 64, description: "Up to 64 bytes, without spaces, commas or ="}
    Owner: {$ref: "#/components/schemas/Name", description: "Who asks: ctl if it is left out, and with TLS the certificate's name"}
    OtherOwner: {$ref: "#/components/schemas/Name", description: "For operators: whose calls"}
    CallId:
      description: A text of up to 255 bytes, or a number. A text that is a plain decimal number is that number.
      oneOf:
        - {type: string, minLength: 1, maxLength: 255}
        - {type: integer, minimum: 0, maximum: 18446744073709551615}
    Links: {type: array, minItems: 1, items: {type: string}, description: Over 16 are refused as bad-path.}
    Class:
      description: One for all links, or one for each
      oneOf: [{type: string}, {type: array, minItems: 1, items: {type: string}}]
    Descriptor:
      description: As ctl takes it, in one text or as an object; see descriptors.md
      oneOf:
        - {type: string, examples: [nrt-vbr pcr=4000 scr=1000 mbs=50]}
        - type: object
          minProperties: 1
          additionalProperties: false
          properties:
            category: {enum: [cbr, rt-vbr, nrt-vbr, ubr, token-bucket]}
            pcr: {type: integer, description: Cells a second}
            scr: {type: integer, description: Cells a second}
            mcr: {type: integer, description: Cells a second}
            mbs: {type: integer, description: Cells}
            r: {type: integer, description: Bytes a second}
            p: {type: integer, description: Bytes a second}
            b: {type: integer, description: Bytes}
            M: {type: integer, description: The largest packet in bytes}
            cdvt: {type: string, examples: [250us]}
            delay: {type: string, examples: [20ms]}
            clr: {type: number}
    Priority:
      description: 0 is the strongest; or set-up and holding priority apart
      oneOf: [{type: integer, minimum: 0, maximum: 7}, {type: string, pattern: "^[0-7](/[0-7])?$"}]
    Time:
      description: Seconds, or a text with a unit; up to 24 hours
      oneOf: [{type: number, exclusiveMinimum: 0, maximum: 86400}, {type: string, examples: [90s]}]
    Rate:
      description: Bits a second, or a text with a unit
      oneOf: [{type: number, minimum: 0}, {type: string, examples: [5.5 Mbit/s, OC-3]}]
    DeclaredCall:
      type: object
      additionalProperties: false
      required: [call, links]
      oneOf: [{required: [class]}, {required: [descriptor]}]
      properties:
        call: {$ref: "#/components/schemas/CallId"}
        links: {$ref: "#/components/schemas/Links"}
        class: {$ref: "#/components/schemas/Class"}
        descriptor: {$ref: "#/components/schemas/Descriptor"}
        priority: {$ref: "#/components/schemas/Priority"}
        lease: {$ref: "#/components/schemas/Time"}

    Answer:
      type: object
      required: [result]
      properties:
        result: {enum: [admitted, refused, fits, modified, confirmed, released, renewed, unknown-call]}
        id: {$ref: "#/components/schemas/CallId"}
        repeat: {const: true, description: The same call was up already.}
        cause: {type: integer, description: Of a refusal; the codes are those of Q.2931 and Q.850}
        reason: {type: string, examples: [no-cell-rate]}
        link: {type: string, description: The link that refused}
        hint: {type: string}
        preempted: {type: integer, description: "How many calls were displaced, or after an ask would be"}
        would_refuse: {$ref: "#/components/schemas/Refusal"}
    Refusal:
      type: object
      required: [cause, reason]
      properties:
        id: {$ref: "#/components/schemas/CallId"}
        cause: {type: integer}
        reason: {type: string}
        link: {type: string}
    Resynced:
      type: object
      required: [result, kept, installed, released, refused]
      properties:
        result: {const: resynced}
        kept: {type: integer}
        installed: {type: integer}
        released: {type: integer}
        refused: {type: array, items: {$ref: "#/components/schemas/Refusal"}}
    Status:
      type: object
      required: [result, tables, tables_file, calls, max_calls, disk_full, over_limit, links]
      properties:
        result: {enum: [status, reloaded]}
        tables: {type: string}
        tables_file: {type: string}
        calls: {type: integer}
        max_calls: {type: integer}
        disk_full: {type: boolean}
        cluster: {$ref: "#/components/schemas/Cluster"}
        over_limit: {type: array, items: {type: string}}
        links: {type: object, additionalProperties: {$ref: "#/components/schemas/Link"}}
    Cluster:
      type: object
      required: [member, role, leader, members]
      properties:
        member: {type: integer}
        role: {$ref: "#/components/schemas/Role"}
        leader: {type: [integer, "null"]}
        members: {type: array, items: {$ref: "#/components/schemas/Member"}}
    Member:
      type: object
      required: [member, role, lag_bytes]
      properties:
        member: {type: integer}
        role: {$ref: "#/components/schemas/Role"}
        lag_bytes: {type: integer}
    Role: {enum: [leader, follower, candidate, catching-up, starting, unreachable]}
    Link:
      type: object
      required: [calls, signalled_calls, draining, over_limit, capacity_bps, load_bps, classes, configured_bps, measured_bps, background_bps, displaced_calls, overbooked, enforced, would_refuse, target_promised, notes]
      properties:
        result: {enum: [capacity, measured], description: Not within a status}
        link: {type: string, description: Not within a status}
        calls: {type: integer}
        signalled_calls: {type: integer}
        draining: {type: boolean}
        over_limit: {type: boolean}
        capacity_bps: {type: integer}
        load_bps: {type: integer}
        classes: {type: object, additionalProperties: {$ref: "#/components/schemas/ClassCounts"}}
        configured_bps: {type: integer}
        measured_bps: {type: integer}
        background_bps: {type: integer}
        displaced_calls: {type: integer}
        overbooked: {type: boolean}
        enforced: {type: boolean}
        would_refuse: {type: integer}
        target_promised: {type: boolean}
        notes: {type: array, items: {type: string}}
    ClassCounts:
      type: object
      required: [calls, room]
      properties:
        calls: {type: integer}
        room: {type: integer, description: How many more of this class alone would fit}
    Calls:
      type: object
      required: [result, calls]
      properties:
        result: {const: calls}
        calls: {type: array, items: {$ref: "#/components/schemas/Call"}}
    Call:
      type: object
      required: [id, links, classes, setup_priority, holding_priority]
      properties:
        owner: {type: string}
        id: {$ref: "#/components/schemas/CallId"}
        links: {type: array, items: {type: string}}
        classes: {type: array, items: {type: string}, description: "For each link its class, or the descriptor"}
        hold_ms: {type: integer}
        setup_priority: {type: integer}
        holding_priority: {type: integer}
        lease_ms: {type: integer}
        grace_ms: {type: integer}
    Notices:
      type: object
      required: [result, notices, must_resync]
      properties:
        result: {const: notices}
        notices: {type: array, items: {$ref: "#/components/schemas/Notice"}}
        must_resync: {type: boolean}
    Cleared:
      type: object
      required: [result, cleared, acknowledged, must_resync]
      properties:
        result: {const: cleared}
        cleared: {type: integer}
        acknowledged: {type: array, items: {$ref: "#/components/schemas/Notice"}}
        must_resync: {type: boolean}
    Notice:
      type: object
      required: [number, call, reason, grace_ms]
      properties:
        number: {type: integer}
        call: {$ref: "#/components/schemas/CallId"}
        reason: {enum: [preempted, shed, expired, released-by-operator]}
        link: {type: string}
        grace_ms: {type: integer, description: 0 if the call has ended}
    Released:
      type: object
      required: [result, calls]
      properties:
        result: {const: released}
        calls: {type: integer}
    Drained:
      type: object
      required: [result, link, calls]
      properties:
        result: {enum: [draining, undrained]}
        link: {type: string}
        calls: {type: integer}
    Error:
      type: object
      required: [result, message]
      properties:
        result: {const: error}
        message: {type: string, description: What is wrong and the cure}
