openapi: 3.0.3
info:
  title: Fanstore
  version: 1.1.0
  description: |
    Records, their changes, and the back ends that keep copies of them.
    Bodies are UTF-8 and at most 16 MiB. Every GET also answers HEAD. An unknown query parameter is refused.
    A token may be read-only, or limited to some collections. What it may not do gets 403. A limited token gets only its
    own collections in listings and in the feed, and no route that tells of the whole store, apart from /health.
  license:
    name: Apache-2.0
    url: https://www.apache.org/licenses/LICENSE-2.0
servers:
  - url: /
security:
  - token: []

paths:
  /v1/collections:
    get:
      operationId: listCollections
      summary: Lists the collections by name
      responses:
        '200':
          description: Every collection that has records, and that the token covers.
          content:
            application/json:
              schema: {type: array, items: {$ref: '#/components/schemas/Collection'}}
        default: {$ref: '#/components/responses/Problem'}

  /v1/collections/{collection}:
    parameters:
      - $ref: '#/components/parameters/collection'
    delete:
      operationId: dropCollection
      summary: Deletes a collection's records, all or none, and keeps them aside on the host
      parameters:
        - {name: prefix, in: query, description: Only the records whose keys begin so., schema: {type: string, minLength: 1}}
        - $ref: '#/components/parameters/waitForBackends'
      responses:
        '200':
          description: The records are deleted.
          content:
            application/json:
              schema:
                type: object
                required: [deleted, aside]
                properties:
                  deleted: {$ref: '#/components/schemas/Count'}
                  aside: {$ref: '#/components/schemas/Aside'}
        '404': {$ref: '#/components/responses/Problem'}
        '500': {$ref: '#/components/responses/OutcomeUnknown'}
        '504': {$ref: '#/components/responses/NotInSync'}
        default: {$ref: '#/components/responses/Problem'}

  /v1/collections/{collection}/records:
    parameters:
      - $ref: '#/components/parameters/collection'
    get:
      operationId: listRecords
      summary: Lists a page of records, in key order unless sorted
      parameters:
        - {name: prefix, in: query, description: What the keys begin with., schema: {type: string}}
        - {name: cursor, in: query, description: As the previous page gave it., schema: {type: string}}
        - {name: documents, in: query, description: False to leave them out., schema: {type: boolean, default: true}}
        - name: where
          in: query
          description: A filter, such as `city=Oslo` or `born:gt=1800`. Repeat it for more, all of which must hold.
          explode: true
          schema: {type: array, items: {type: string}}
        - {name: sort, in: query, description: 'The field to order by, with ties by key.', schema: {type: string}}
        - {name: reverse, in: query, description: True for the last first., schema: {type: boolean, default: false}}
        - {name: count, in: query, description: True to be told how many records match., schema: {type: boolean, default: false}}
        - $ref: '#/components/parameters/limit'
      responses:
        '200':
          description: A page, which ends early once it holds 1 MiB of documents, or 16 MiB with where, sort or reverse.
          content:
            application/json:
              schema:
                type: object
                required: [records]
                properties:
                  records: {type: array, items: {$ref: '#/components/schemas/Record'}}
                  cursor: {type: string, description: Absent on the last page.}
                  count: {type: integer, format: int64, description: 'If asked for: the records that match, on all pages.'}
                  warnings: {type: array, items: {type: string}, description: Why a filter may have found nothing.}
        default: {$ref: '#/components/responses/Problem'}
    post:
      operationId: insertRecord
      summary: Stores a record under a new key, a UUIDv7
      description: >-
        Sending it again makes another record. After a 500 with an unknown outcome, or a 504, the problem has the key:
        PUT to that instead.
      parameters:
        - $ref: '#/components/parameters/waitForBackends'
      requestBody: {$ref: '#/components/requestBodies/Document'}
      responses:
        '201':
          description: The record is on disk.
          headers:
            ETag: {$ref: '#/components/headers/ETag'}
            Location: {description: The record's path., schema: {type: string}}
          content:
            application/json:
              schema:
                type: object
                required: [key, version]
                properties:
                  key: {$ref: '#/components/schemas/Key'}
                  version: {$ref: '#/components/schemas/Count'}
        '413': {$ref: '#/components/responses/Problem'}
        '500': {$ref: '#/components/responses/OutcomeUnknown'}
        '504': {$ref: '#/components/responses/NotInSync'}
        default: {$ref: '#/components/responses/Problem'}

  /v1/collections/{collection}/records/{key}:
    parameters:
      - $ref: '#/components/parameters/collection'
      - {name: key, in: path, required: true, description: Percent-encoded UTF-8., schema: {$ref: '#/components/schemas/Key'}}
      - $ref: '#/components/parameters/ifMatch'
      - $ref: '#/components/parameters/ifNoneMatch'
    get:
      operationId: getRecord
      summary: Reads a record
      responses:
        '200': {$ref: '#/components/responses/Document'}
        '304': {$ref: '#/components/responses/NotModified'}
        '404': {$ref: '#/components/responses/Problem'}
        '412': {$ref: '#/components/responses/ConditionFailed'}
        default: {$ref: '#/components/responses/Problem'}
    put:
      operationId: putRecord
      summary: Stores a record, and answers once it is on disk
      parameters:
        - $ref: '#/components/parameters/waitForBackends'
      requestBody: {$ref: '#/components/requestBodies/Document'}
      responses:
        '200': {$ref: '#/components/responses/Stored'}
        '201': {$ref: '#/components/responses/Stored'}
        '412': {$ref: '#/components/responses/ConditionFailed'}
        '413': {$ref: '#/components/responses/Problem'}
        '500': {$ref: '#/components/responses/OutcomeUnknown'}
        '504': {$ref: '#/components/responses/NotInSync'}
        default: {$ref: '#/components/responses/Problem'}
    patch:
      operationId: patchRecord
      summary: Changes some of a record's fields, atomically
      parameters:
        - $ref: '#/components/parameters/waitForBackends'
      requestBody: {$ref: '#/components/requestBodies/Patch'}
      responses:
        '200': {$ref: '#/components/responses/Stored'}
        '404': {$ref: '#/components/responses/Problem'}
        '412': {$ref: '#/components/responses/ConditionFailed'}
        '413': {$ref: '#/components/responses/Problem'}
        '500': {$ref: '#/components/responses/OutcomeUnknown'}
        '504': {$ref: '#/components/responses/NotInSync'}
        default: {$ref: '#/components/responses/Problem'}
    delete:
      operationId: deleteRecord
      summary: Removes a record
      parameters:
        - $ref: '#/components/parameters/waitForBackends'
      responses:
        '204': {$ref: '#/components/responses/Done'}
        '404': {$ref: '#/components/responses/Problem'}
        '412': {$ref: '#/components/responses/ConditionFailed'}
        '500': {$ref: '#/components/responses/OutcomeUnknown'}
        '504': {$ref: '#/components/responses/NotInSync'}
        default: {$ref: '#/components/responses/Problem'}

  /v1/collections/{collection}/record:
    description: The same record, for clients and proxies that resolve the keys `.` and `..` in a path.
    parameters:
      - $ref: '#/components/parameters/collection'
      - {name: key, in: query, required: true, schema: {$ref: '#/components/schemas/Key'}}
      - $ref: '#/components/parameters/ifMatch'
      - $ref: '#/components/parameters/ifNoneMatch'
    get:
      operationId: getRecordByQuery
      summary: Reads a record
      responses:
        '200': {$ref: '#/components/responses/Document'}
        '304': {$ref: '#/components/responses/NotModified'}
        '404': {$ref: '#/components/responses/Problem'}
        '412': {$ref: '#/components/responses/ConditionFailed'}
        default: {$ref: '#/components/responses/Problem'}
    put:
      operationId: putRecordByQuery
      summary: Stores a record, and answers once it is on disk
      parameters:
        - $ref: '#/components/parameters/waitForBackends'
      requestBody: {$ref: '#/components/requestBodies/Document'}
      responses:
        '200': {$ref: '#/components/responses/Stored'}
        '201': {$ref: '#/components/responses/Stored'}
        '412': {$ref: '#/components/responses/ConditionFailed'}
        '413': {$ref: '#/components/responses/Problem'}
        '500': {$ref: '#/components/responses/OutcomeUnknown'}
        '504': {$ref: '#/components/responses/NotInSync'}
        default: {$ref: '#/components/responses/Problem'}
    patch:
      operationId: patchRecordByQuery
      summary: Changes some of a record's fields, atomically
      parameters:
        - $ref: '#/components/parameters/waitForBackends'
      requestBody: {$ref: '#/components/requestBodies/Patch'}
      responses:
        '200': {$ref: '#/components/responses/Stored'}
        '404': {$ref: '#/components/responses/Problem'}
        '412': {$ref: '#/components/responses/ConditionFailed'}
        '413': {$ref: '#/components/responses/Problem'}
        '500': {$ref: '#/components/responses/OutcomeUnknown'}
        '504': {$ref: '#/components/responses/NotInSync'}
        default: {$ref: '#/components/responses/Problem'}
    delete:
      operationId: deleteRecordByQuery
      summary: Removes a record
      parameters:
        - $ref: '#/components/parameters/waitForBackends'
      responses:
        '204': {$ref: '#/components/responses/Done'}
        '404': {$ref: '#/components/responses/Problem'}
        '412': {$ref: '#/components/responses/ConditionFailed'}
        '500': {$ref: '#/components/responses/OutcomeUnknown'}
        '504': {$ref: '#/components/responses/NotInSync'}
        default: {$ref: '#/components/responses/Problem'}

  /v1/batch:
    post:
      operationId: writeBatch
      summary: Makes all of a list of changes, in order, or none
      parameters:
        - $ref: '#/components/parameters/waitForBackends'
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [changes]
              additionalProperties: false
              properties:
                changes: {type: array, maxItems: 100000, items: {$ref: '#/components/schemas/Change'}}
      responses:
        '200':
          description: The batch is on disk.
          content:
            application/json:
              schema:
                type: object
                required: [versions]
                properties:
                  versions: {type: array, description: One for each change., items: {$ref: '#/components/schemas/Count'}}
        '412': {$ref: '#/components/responses/ConditionFailed'}
        '413': {$ref: '#/components/responses/Problem'}
        '500': {$ref: '#/components/responses/OutcomeUnknown'}
        '504': {$ref: '#/components/responses/NotInSync'}
        default: {$ref: '#/components/responses/Problem'}

  /v1/changes:
    get:
      operationId: listChanges
      summary: Lists the changes that follow a position, oldest first
      description: A record that changed several times appears once, with its latest state.
      parameters:
        - name: after
          in: query
          description: The position of an earlier answer, or `now`. Without it, the changes add up to the whole store.
          schema: {type: string}
        - {name: wait, in: query, description: How long to wait if there is none yet., schema: {$ref: '#/components/schemas/Seconds'}}
        - $ref: '#/components/parameters/limit'
      responses:
        '200':
          description: A page of changes, and where to go on from.
          content:
            application/json:
              schema:
                type: object
                required: [changes, position]
                properties:
                  changes: {type: array, items: {$ref: '#/components/schemas/Change'}}
                  position: {type: string}
        '410':
          description: The changes after this position are no longer known. Start again without `after`.
          content:
            application/problem+json:
              schema: {$ref: '#/components/schemas/Problem'}
        default: {$ref: '#/components/responses/Problem'}

  /v1/sync:
    post:
      operationId: sync
      summary: Waits until every back end that is present and in use has all earlier writes
      parameters:
        - {name: wait, in: query, description: How long to wait; 30 unless given., schema: {$ref: '#/components/schemas/Seconds'}}
      responses:
        '204': {$ref: '#/components/responses/Done'}
        '504': {$ref: '#/components/responses/NotInSync'}
        default: {$ref: '#/components/responses/Problem'}

  /v1/backup:
    get:
      operationId: backup
      summary: Downloads the whole store as of one commit
      description: >-
        Nothing is sent until the store has been read. The body then comes in chunks, so the route needs HTTP/1.1.
        If the backup fails midway, the connection is cut before the last chunk. Two may run at once.
      responses:
        '200':
          description: Gzipped JSON Lines, as the command `backup` writes and `restore --backup` reads.
          content:
            application/gzip:
              schema: {type: string, format: binary}
        default: {$ref: '#/components/responses/Problem'}

  /v1/backends:
    get:
      operationId: listBackends
      summary: Lists every back end that is present or remembered
      responses:
        '200':
          description: The back ends, by name.
          content:
            application/json:
              schema: {type: array, items: {$ref: '#/components/schemas/Backend'}}
        default: {$ref: '#/components/responses/Problem'}

  /v1/backends/{name}/use:
    post:
      operationId: useBackend
      summary: Lets a back end receive writes, beginning with those that it missed
      parameters:
        - $ref: '#/components/parameters/backend'
      responses:
        '204': {$ref: '#/components/responses/Done'}
        default: {$ref: '#/components/responses/Problem'}

  /v1/backends/{name}/unuse:
    post:
      operationId: unuseBackend
      summary: Lets a back end catch up, for at most 30 seconds, and stops writing to it
      parameters:
        - $ref: '#/components/parameters/backend'
      responses:
        '204': {$ref: '#/components/responses/Done'}
        default: {$ref: '#/components/responses/Problem'}

  /v1/backends/{name}/verify:
    post:
      operationId: verifyBackend
      summary: Compares a copy with the journal
      parameters:
        - $ref: '#/components/parameters/backend'
      responses:
        '200': {$ref: '#/components/responses/Comparison'}
        default: {$ref: '#/components/responses/Problem'}

  /v1/backends/{name}/repair:
    post:
      operationId: repairBackend
      summary: Makes a copy match the journal, and tells how the two differed
      parameters:
        - $ref: '#/components/parameters/backend'
      responses:
        '200': {$ref: '#/components/responses/Comparison'}
        default: {$ref: '#/components/responses/Problem'}

  /v1/bundles:
    get:
      operationId: listBundles
      summary: Tells what became of each file in the deploy folder
      responses:
        '200':
          description: The files, by name.
          content:
            application/json:
              schema: {type: array, items: {$ref: '#/components/schemas/Bundle'}}
        default: {$ref: '#/components/responses/Problem'}

  /v1/hosts:
    get:
      operationId: listHosts
      summary: Tells which hosts serve the store, and what each follows
      responses:
        '200':
          description: The hosts, by name. Unless the journal is shared, there is one.
          content:
            application/json:
              schema: {type: array, items: {$ref: '#/components/schemas/Host'}}
        default: {$ref: '#/components/responses/Problem'}

  /v1/status:
    get:
      operationId: getStatus
      summary: Gives all that the status page shows, at once
      responses:
        '200':
          description: The store as it stands.
          content:
            application/json:
              schema:
                type: object
                required: [writes, backends, bundles, hosts, collections]
                properties:
                  writes: {type: integer, format: int64, description: Records stored or deleted since the host started.}
                  backends: {type: array, items: {$ref: '#/components/schemas/Backend'}}
                  bundles: {type: array, items: {$ref: '#/components/schemas/Bundle'}}
                  hosts: {type: array, items: {$ref: '#/components/schemas/Host'}}
                  collections: {type: array, items: {$ref: '#/components/schemas/Collection'}}
                  warnings: {type: array, items: {type: string}, description: 'What is amiss with TLS, or that it is lacking.'}
                  fault: {type: string, description: 'What is wrong with the journal, such as a full disk, if anything is.'}
        default: {$ref: '#/components/responses/Problem'}

  /health:
    get:
      operationId: getHealth
      summary: Answers a probe
      security: []
      responses:
        '200':
          description: >-
            The journal can be read. It is `degraded` while the journal has a fault, such as a full disk, or a back end
            is failing or in conflict.
          content:
            application/json:
              schema:
                type: object
                required: [status]
                properties:
                  status: {type: string, enum: [ok, degraded]}
                  fault: {type: string, description: What is wrong with the journal. Only a token for all collections gets it.}
        '503': {$ref: '#/components/responses/Problem'}

  /metrics:
    get:
      operationId: getMetrics
      summary: Gives metrics in the text format of Prometheus
      responses:
        '200':
          description: Writes, commit latency, and each back end's state, lag, failures and bytes written.
          content:
            text/plain:
              schema: {type: string}
        default: {$ref: '#/components/responses/Problem'}

  /openapi.yaml:
    get:
      operationId: getDescription
      summary: Gives this description
      responses:
        '200':
          description: This file.
          content:
            application/yaml:
              schema: {type: string}
        default: {$ref: '#/components/responses/Problem'}

components:
  securitySchemes:
    token: {type: http, scheme: bearer, description: 'The content of etc/http.token in the home folder, or a token from `token add`.'}

  parameters:
    collection: {name: collection, in: path, required: true, schema: {$ref: '#/components/schemas/CollectionName'}}
    backend: {name: name, in: path, required: true, schema: {type: string}}
    limit: {name: limit, in: query, schema: {type: integer, minimum: 1, maximum: 1000, default: 100}}
    waitForBackends:
      name: wait
      in: query
      description: Answer only once every back end that is present and in use has the write, or after this long.
      schema: {$ref: '#/components/schemas/Seconds'}
    ifMatch: {name: If-Match, in: header, description: 'ETags, or * for any record.', schema: {type: string}}
    ifNoneMatch: {name: If-None-Match, in: header, description: 'ETags, or * for no record.', schema: {type: string}}

  headers:
    ETag: {description: The record's version in quotes., schema: {type: string}}

  requestBodies:
    Document:
      required: true
      content:
        application/json:
          schema: {$ref: '#/components/schemas/Document'}
    Patch:
      required: true
      description: An RFC 7396 merge patch. Objects are merged, null removes a field, and any other value replaces one.
      content:
        application/merge-patch+json:
          schema: {$ref: '#/components/schemas/Document'}
        application/json:
          schema: {$ref: '#/components/schemas/Document'}

  responses:
    Done: {description: Done.}
    Document:
      description: The record's document.
      headers:
        ETag: {$ref: '#/components/headers/ETag'}
      content:
        application/json:
          schema: {$ref: '#/components/schemas/Document'}
    NotModified:
      description: If-None-Match names the record's version.
      headers:
        ETag: {$ref: '#/components/headers/ETag'}
    Stored:
      description: The record is on disk; 201 if it is new.
      headers:
        ETag: {$ref: '#/components/headers/ETag'}
      content:
        application/json:
          schema:
            type: object
            required: [version]
            properties:
              version: {$ref: '#/components/schemas/Count'}
    Comparison:
      description: How the copy and the journal differ.
      content:
        application/json:
          schema: {$ref: '#/components/schemas/Comparison'}
    ConditionFailed:
      description: A condition does not hold, and nothing was written. The problem has collection, key and version.
      content:
        application/problem+json:
          schema: {$ref: '#/components/schemas/Problem'}
    OutcomeUnknown:
      description: >-
        The write may or may not have been made, and may yet appear after a restart. If the journal failed during the
        commit, the problem's outcome is `unknown`. Sending the same write again is safe, unless it asks for a new key.
      content:
        application/problem+json:
          schema: {$ref: '#/components/schemas/Problem'}
    NotInSync:
      description: The problem's backends lack writes. A write that asked to wait is safe in the journal even so. A limited token is not told which.
      content:
        application/problem+json:
          schema: {$ref: '#/components/schemas/Problem'}
    Problem:
      description: A refusal or a failure.
      content:
        application/problem+json:
          schema: {$ref: '#/components/schemas/Problem'}

  schemas:
    Count: {type: integer, format: int64, minimum: 0}
    Aside: {type: array, items: {type: string}, description: 'The files, in the home folder, that `import` can put back.'}
    Seconds: {type: number, minimum: 0, maximum: 3600}
    CollectionName: {type: string, pattern: '^[a-z0-9][a-z0-9_-]*$', maxLength: 64}
    Key: {type: string, minLength: 1, description: 'At most 1,024 bytes of UTF-8, with no control characters.'}
    Document:
      type: object
      additionalProperties: true
      description: At most 16 MiB and 100 levels deep. Field order and the digits of numbers are kept.
    Collection:
      type: object
      required: [name, records]
      properties:
        name: {$ref: '#/components/schemas/CollectionName'}
        records: {$ref: '#/components/schemas/Count'}
    Record:
      type: object
      required: [key, version]
      properties:
        key: {$ref: '#/components/schemas/Key'}
        version: {$ref: '#/components/schemas/Count'}
        document: {$ref: '#/components/schemas/Document'}
    Change:
      type: object
      required: [op, collection, key]
      additionalProperties: false
      description: A put has a document, and a delete has none.
      properties:
        op: {type: string, enum: [put, delete]}
        collection: {$ref: '#/components/schemas/CollectionName'}
        key: {$ref: '#/components/schemas/Key'}
        document: {$ref: '#/components/schemas/Document'}
        ifVersion: {type: integer, format: int64, minimum: 0, description: 'In a batch: the version that the record must have, or 0 for no record.'}
    Backend:
      type: object
      required: [name, type, state, lag, reason, tags]
      properties:
        name: {type: string}
        type: {type: string}
        state: {type: string, enum: [in-sync, catching-up, failing, conflict, unused, absent]}
        lag: {$ref: '#/components/schemas/Count'}
        reason: {type: string}
        tags: {type: array, items: {type: string}}
        host: {type: string, description: 'The host that follows it, if one does.'}
        written: {type: integer, format: int64, minimum: 0, description: 'Bytes written since the back end last started. This and the next two are in the list of back ends and in the status only.'}
        writeRate: {type: integer, format: int64, minimum: 0, description: Bytes a second over the last five minutes.}
        resting: {type: boolean, description: 'Whether it lags on purpose, to keep to its write budget.'}
    Host:
      type: object
      required: [name, state, version, seen, follows, backends]
      properties:
        name: {type: string}
        state: {type: string, enum: [up, down]}
        version: {type: string}
        seen: {type: string, format: date-time, description: When it was last heard from.}
        follows: {type: array, items: {type: string}, description: The shared copies that it follows.}
        backends: {type: array, items: {$ref: '#/components/schemas/Backend'}, description: Its own copies.}
    Bundle:
      type: object
      required: [file, state, version, reason]
      properties:
        file: {type: string}
        state: {type: string, enum: [active, waiting, failed, rolled-back, superseded, ignored]}
        version: {type: string}
        reason: {type: string}
    Comparison:
      type: object
      required: [matches, records, counts]
      properties:
        matches: {type: boolean}
        records: {$ref: '#/components/schemas/Count'}
        counts: {type: object, description: Findings by kind., additionalProperties: {$ref: '#/components/schemas/Count'}}
        findings: {type: array, description: 'From verify only: the first 1,000.', items: {$ref: '#/components/schemas/Finding'}}
        warnings: {type: array, description: 'From repair only, if a damaged archive has given up times: which.', items: {type: string}}
    Finding:
      type: object
      required: [kind, subject, detail]
      properties:
        kind: {type: string, enum: [missing, extra, different, refused, damaged]}
        subject: {type: string}
        detail: {type: string}
    Problem:
      type: object
      description: As RFC 9457 defines it.
      required: [type, title, status, detail]
      properties:
        type: {type: string}
        title: {type: string}
        status: {type: integer}
        detail: {type: string}
        collection: {$ref: '#/components/schemas/CollectionName'}
        key: {$ref: '#/components/schemas/Key'}
        version: {$ref: '#/components/schemas/Count'}
        deleted: {$ref: '#/components/schemas/Count'}
        aside: {$ref: '#/components/schemas/Aside'}
        index: {type: integer, description: 'Which change of a batch is refused, from 0.'}
        outcome: {type: string, enum: [unknown], description: Present if the write may or may not have been made.}
        written: {type: boolean, description: True if the write was made and only the wait failed.}
        backends: {type: array, items: {$ref: '#/components/schemas/Backend'}}
