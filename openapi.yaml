openapi: 3.1.0
info:
  description: 'Bipartite matching as a service: a matching or the reason there is none, with a checked
    proof.'
  title: Hallmatch
  version: 0.1.0
servers:
- url: .
paths:
  /v1/solve:
    post:
      tags: [problems]
      operationId: solve
      summary: Match every left vertex, or find the group that makes it impossible
      security:
      - {}
      - ApiKey: []
      parameters:
      - name: X-Request-ID
        in: header
        description: Comes back with the reply, and is in the log line.
        schema:
          type: string
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/SolveRequest'
            examples:
              A bottleneck:
                value:
                  left: [ann, bo, cy]
                  right: [mon, tue]
                  edges:
                  - [ann, mon]
                  - [bo, mon]
                  - [cy, tue]
              Everyone gets a shift:
                value:
                  adjacency:
                    ann: [mon, tue]
                    bo: [mon]
                    cy: [tue, wed]
              A matrix, with a trace:
                value:
                  matrix:
                  - [1, 1]
                  - [1, 0]
                  trace: true
          multipart/form-data:
            schema:
              type: object
              properties:
                graph:
                  type: string
                  format: binary
                  description: CSV, xlsx, xls, ods, Matrix Market, npy or JSON. Or else needs or points
                    describe it.
                left:
                  type: string
                  format: binary
                  description: A table of labels, and perhaps min, max and group.
                right:
                  type: string
                  format: binary
                  description: A table of labels, and perhaps min, max and group.
                left_column:
                  type: string
                  examples: ['']
                  description: The column, or the key of edges that are objects, with the left labels.
                right_column:
                  type: string
                  examples: ['']
                  description: The column, or the key of edges that are objects, with the right labels.
                weight_column:
                  type: string
                  examples: ['']
                  description: The column, or the key of edges that are objects, with the weights.
                ignore_columns:
                  type: string
                  examples: ['']
                  description: Columns or keys to leave out.
                time_limit:
                  type: string
                  examples: ['']
                  description: Seconds of solving. Can only lower the service's limit.
                proof:
                  type: string
                  examples: ['']
                  description: false leaves the assignment, covers and potentials out of the reply, once
                    checked.
                strict:
                  type: string
                  examples: ['']
                  description: Refuse a request that would get a warning about its input.
                no_edge:
                  type: string
                  examples: ['']
                  description: Further weights that mean no edge, such as 0 or 999999. [] says that 0
                    is an edge.
                left_needs:
                  type: string
                  examples: ['']
                  description: 'In place of edges: what each left vertex needs, by label or in the order
                    of left.'
                right_offers:
                  type: string
                  examples: ['']
                  description: What each right vertex offers. There is an edge where all that is needed
                    is offered.
                left_points:
                  type: string
                  examples: ['']
                  description: 'In place of edges: each left vertex''s coordinates, by label or in the
                    order of left.'
                right_points:
                  type: string
                  examples: ['']
                  description: Each right vertex's coordinates. An edge's weight is the distance.
                metric:
                  type: string
                  examples: ['']
                  description: For points. The default is euclidean. haversine is in km, from [latitude,
                    longitude].
                  enum: [euclidean, manhattan, cosine, haversine]
                max_distance:
                  type: string
                  examples: ['']
                  description: 'For points: there is no edge beyond it.'
                algorithm:
                  type: string
                  examples: ['']
                  description: auto runs the game under a work budget, then push-relabel if need be.
                  enum: [auto, game, game-literal, push-relabel]
                trace:
                  type: string
                  examples: ['']
                  description: Add the steps of ComputeAssignment to the answer.
                layout:
                  type: string
                  examples: ['']
                  description: Told from the table where only one fits.
                  enum: [wide, long, choices]
                sheet:
                  type: string
                  examples: ['']
                  description: Needed if several sheets of a workbook hold data.
                column_roles:
                  type: string
                  examples: ['']
                  description: 'By heading, letter or range: {"A:B": "left", "Most": "left_max"}.'
                row_roles:
                  type: string
                  examples: ['']
                  description: 'By label, number or range: {"2:3": "heading", "Note": "ignore"}.'
                header_row:
                  type: string
                  examples: ['']
                  description: The row of headings, from 1. 0 if there is none.
                ignore_rows:
                  type: string
                  examples: ['']
                  description: Rows to leave out.
                values:
                  type: string
                  examples: ['']
                  description: 'What words mean: a weight, or null for no edge. The key "" is a blank.'
                cells:
                  type: string
                  examples: ['']
                  description: Whether a wide table's cells list sessions of their column's day.
                  enum: [sessions, words]
                marks:
                  type: string
                  examples: ['']
                  description: Whether an entry says can or cannot.
                  enum: [can, cannot]
                blanks:
                  type: string
                  examples: ['']
                  description: 'What a blank bound means: {"left_max": "unlimited"}.'
                most_urgent:
                  type: string
                  examples: ['']
                  description: Which priority comes first.
                  enum: [highest, lowest]
                hidden:
                  type: string
                  examples: ['']
                  description: For a workbook's hidden rows and columns.
                  enum: [use, ignore]
                struck:
                  type: string
                  examples: ['']
                  description: For cells that are struck through.
                  enum: [use, ignore]
                choice_ranks:
                  type: string
                  examples: ['']
                  description: What gives a choice its rank, where headings repeat a number.
                  enum: [headings, columns]
                labels:
                  type: string
                  examples: ['']
                  description: For labels that are almost the same.
                  enum: [exact, merge]
                repeated_labels:
                  type: string
                  examples: ['']
                  description: For a label, or a long table's pair, that comes again.
                  enum: [refuse, merge, number, latest]
                decimal:
                  type: string
                  examples: ['']
                  description: The decimal mark, which settles what 1,200 is.
                  enum: [point, comma]
                delimiter:
                  type: string
                  examples: ['']
                  description: A mark, or one of tab, space, comma, semicolon, pipe.
                choice_separator:
                  type: string
                  examples: ['']
                  description: What stands between choices in one cell.
                encoding:
                  type: string
                  examples: ['']
                  description: Of a text that is not Unicode, such as windows-1251.
                date_order:
                  type: string
                  examples: ['']
                  description: Which settles what 03/04/2027 is.
                  enum: [day-first, month-first]
                weekdays:
                  type: string
                  examples: ['']
                  description: For one that comes again with no date.
                  enum: [next-week, same-week]
                label_times:
                  type: string
                  examples: ['']
                  description: Whether hours in labels, such as Mon 9-17, are times.
                  enum: [use, ignore]
                hours:
                  type: string
                  examples: ['']
                  description: 'Those that labels like Mon Early lack: {"Early": "7am-3pm"}.'
                max_per_day:
                  type: string
                  examples: ['']
                  description: The most partners on one day, if labels tell days.
                periods:
                  type: string
                  examples: ['']
                  description: How to count the weeks of a bound such as Max per week, if at all.
                  enum: [calendar, from-start, whole]
                left_options:
                  type: string
                  examples: ['']
                  description: These options, for the table left.
                right_options:
                  type: string
                  examples: ['']
                  description: Likewise, for the table right.
                nouns:
                  type: string
                  examples: ['']
                  description: 'What sentences call a left and a right vertex: person,shift.'
                echo:
                  type: string
                  examples: ['']
                  description: Give back the graph and the tables as read.
              required: []
        description: 'JSON, or a form with a file as its part graph. A file can also be the whole body,
          with the form''s other fields as query parameters: text/csv, text/tab-separated-values, application/vnd.openxmlformats-officedocument.spreadsheetml.sheet,
          application/vnd.ms-excel, application/vnd.oasis.opendocument.spreadsheet, application/octet-stream.'
      responses:
        '200':
          description: The answer.
          headers:
            Server-Timing:
              $ref: '#/components/headers/Server-Timing'
            X-Request-ID:
              $ref: '#/components/headers/X-Request-ID'
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/SolveAnswer'
        '400':
          $ref: '#/components/responses/Error400'
        '401':
          $ref: '#/components/responses/Error401'
        '408':
          $ref: '#/components/responses/Error408'
        '413':
          $ref: '#/components/responses/Error413'
        '415':
          $ref: '#/components/responses/Error415'
        '422':
          $ref: '#/components/responses/Error422'
        '500':
          $ref: '#/components/responses/Error500'
        '503':
          $ref: '#/components/responses/Error503'
  /v1/solve/table:
    post:
      tags: [tables]
      operationId: solve_table
      summary: The answer of /v1/solve, as a table or a report
      security:
      - {}
      - ApiKey: []
      parameters:
      - name: X-Request-ID
        in: header
        description: Comes back with the reply, and is in the log line.
        schema:
          type: string
      - name: view
        in: query
        description: report makes a table answer one for people. The default has a row for each pair.
          It may be a field of the form too.
        schema:
          type: string
          enum: [rows, report]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/SolveRequest'
            examples:
              A bottleneck:
                value:
                  left: [ann, bo, cy]
                  right: [mon, tue]
                  edges:
                  - [ann, mon]
                  - [bo, mon]
                  - [cy, tue]
              Everyone gets a shift:
                value:
                  adjacency:
                    ann: [mon, tue]
                    bo: [mon]
                    cy: [tue, wed]
              A matrix, with a trace:
                value:
                  matrix:
                  - [1, 1]
                  - [1, 0]
                  trace: true
          multipart/form-data:
            schema:
              type: object
              properties:
                graph:
                  type: string
                  format: binary
                  description: CSV, xlsx, xls, ods, Matrix Market, npy or JSON. Or else needs or points
                    describe it.
                left:
                  type: string
                  format: binary
                  description: A table of labels, and perhaps min, max and group.
                right:
                  type: string
                  format: binary
                  description: A table of labels, and perhaps min, max and group.
                left_column:
                  type: string
                  examples: ['']
                  description: The column, or the key of edges that are objects, with the left labels.
                right_column:
                  type: string
                  examples: ['']
                  description: The column, or the key of edges that are objects, with the right labels.
                weight_column:
                  type: string
                  examples: ['']
                  description: The column, or the key of edges that are objects, with the weights.
                ignore_columns:
                  type: string
                  examples: ['']
                  description: Columns or keys to leave out.
                time_limit:
                  type: string
                  examples: ['']
                  description: Seconds of solving. Can only lower the service's limit.
                proof:
                  type: string
                  examples: ['']
                  description: false leaves the assignment, covers and potentials out of the reply, once
                    checked.
                strict:
                  type: string
                  examples: ['']
                  description: Refuse a request that would get a warning about its input.
                no_edge:
                  type: string
                  examples: ['']
                  description: Further weights that mean no edge, such as 0 or 999999. [] says that 0
                    is an edge.
                left_needs:
                  type: string
                  examples: ['']
                  description: 'In place of edges: what each left vertex needs, by label or in the order
                    of left.'
                right_offers:
                  type: string
                  examples: ['']
                  description: What each right vertex offers. There is an edge where all that is needed
                    is offered.
                left_points:
                  type: string
                  examples: ['']
                  description: 'In place of edges: each left vertex''s coordinates, by label or in the
                    order of left.'
                right_points:
                  type: string
                  examples: ['']
                  description: Each right vertex's coordinates. An edge's weight is the distance.
                metric:
                  type: string
                  examples: ['']
                  description: For points. The default is euclidean. haversine is in km, from [latitude,
                    longitude].
                  enum: [euclidean, manhattan, cosine, haversine]
                max_distance:
                  type: string
                  examples: ['']
                  description: 'For points: there is no edge beyond it.'
                algorithm:
                  type: string
                  examples: ['']
                  description: auto runs the game under a work budget, then push-relabel if need be.
                  enum: [auto, game, game-literal, push-relabel]
                trace:
                  type: string
                  examples: ['']
                  description: Add the steps of ComputeAssignment to the answer.
                layout:
                  type: string
                  examples: ['']
                  description: Told from the table where only one fits.
                  enum: [wide, long, choices]
                sheet:
                  type: string
                  examples: ['']
                  description: Needed if several sheets of a workbook hold data.
                column_roles:
                  type: string
                  examples: ['']
                  description: 'By heading, letter or range: {"A:B": "left", "Most": "left_max"}.'
                row_roles:
                  type: string
                  examples: ['']
                  description: 'By label, number or range: {"2:3": "heading", "Note": "ignore"}.'
                header_row:
                  type: string
                  examples: ['']
                  description: The row of headings, from 1. 0 if there is none.
                ignore_rows:
                  type: string
                  examples: ['']
                  description: Rows to leave out.
                values:
                  type: string
                  examples: ['']
                  description: 'What words mean: a weight, or null for no edge. The key "" is a blank.'
                cells:
                  type: string
                  examples: ['']
                  description: Whether a wide table's cells list sessions of their column's day.
                  enum: [sessions, words]
                marks:
                  type: string
                  examples: ['']
                  description: Whether an entry says can or cannot.
                  enum: [can, cannot]
                blanks:
                  type: string
                  examples: ['']
                  description: 'What a blank bound means: {"left_max": "unlimited"}.'
                most_urgent:
                  type: string
                  examples: ['']
                  description: Which priority comes first.
                  enum: [highest, lowest]
                hidden:
                  type: string
                  examples: ['']
                  description: For a workbook's hidden rows and columns.
                  enum: [use, ignore]
                struck:
                  type: string
                  examples: ['']
                  description: For cells that are struck through.
                  enum: [use, ignore]
                choice_ranks:
                  type: string
                  examples: ['']
                  description: What gives a choice its rank, where headings repeat a number.
                  enum: [headings, columns]
                labels:
                  type: string
                  examples: ['']
                  description: For labels that are almost the same.
                  enum: [exact, merge]
                repeated_labels:
                  type: string
                  examples: ['']
                  description: For a label, or a long table's pair, that comes again.
                  enum: [refuse, merge, number, latest]
                decimal:
                  type: string
                  examples: ['']
                  description: The decimal mark, which settles what 1,200 is.
                  enum: [point, comma]
                delimiter:
                  type: string
                  examples: ['']
                  description: A mark, or one of tab, space, comma, semicolon, pipe.
                choice_separator:
                  type: string
                  examples: ['']
                  description: What stands between choices in one cell.
                encoding:
                  type: string
                  examples: ['']
                  description: Of a text that is not Unicode, such as windows-1251.
                date_order:
                  type: string
                  examples: ['']
                  description: Which settles what 03/04/2027 is.
                  enum: [day-first, month-first]
                weekdays:
                  type: string
                  examples: ['']
                  description: For one that comes again with no date.
                  enum: [next-week, same-week]
                label_times:
                  type: string
                  examples: ['']
                  description: Whether hours in labels, such as Mon 9-17, are times.
                  enum: [use, ignore]
                hours:
                  type: string
                  examples: ['']
                  description: 'Those that labels like Mon Early lack: {"Early": "7am-3pm"}.'
                max_per_day:
                  type: string
                  examples: ['']
                  description: The most partners on one day, if labels tell days.
                periods:
                  type: string
                  examples: ['']
                  description: How to count the weeks of a bound such as Max per week, if at all.
                  enum: [calendar, from-start, whole]
                left_options:
                  type: string
                  examples: ['']
                  description: These options, for the table left.
                right_options:
                  type: string
                  examples: ['']
                  description: Likewise, for the table right.
                nouns:
                  type: string
                  examples: ['']
                  description: 'What sentences call a left and a right vertex: person,shift.'
                echo:
                  type: string
                  examples: ['']
                  description: Give back the graph and the tables as read.
              required: []
        description: 'JSON, or a form with a file as its part graph. A file can also be the whole body,
          with the form''s other fields as query parameters: text/csv, text/tab-separated-values, application/vnd.openxmlformats-officedocument.spreadsheetml.sheet,
          application/vnd.ms-excel, application/vnd.oasis.opendocument.spreadsheet, application/octet-stream.'
      responses:
        '200':
          description: The answer as a table.
          headers:
            Server-Timing:
              $ref: '#/components/headers/Server-Timing'
            X-Request-ID:
              $ref: '#/components/headers/X-Request-ID'
            Hallmatch-Status:
              $ref: '#/components/headers/Hallmatch-Status'
            Hallmatch-Verified:
              $ref: '#/components/headers/Hallmatch-Verified'
            Hallmatch-Warnings:
              $ref: '#/components/headers/Hallmatch-Warnings'
          content:
            text/csv:
              schema:
                type: string
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
        '400':
          $ref: '#/components/responses/Error400'
        '401':
          $ref: '#/components/responses/Error401'
        '408':
          $ref: '#/components/responses/Error408'
        '413':
          $ref: '#/components/responses/Error413'
        '415':
          $ref: '#/components/responses/Error415'
        '422':
          $ref: '#/components/responses/Error422'
        '500':
          $ref: '#/components/responses/Error500'
        '503':
          $ref: '#/components/responses/Error503'
      description: /v1/solve gives the same if Accept asks for CSV or xlsx.
  /v1/maximum-matching:
    post:
      tags: [problems]
      operationId: maximum_matching
      summary: Match as many as possible, with König's vertex cover as proof
      security:
      - {}
      - ApiKey: []
      parameters:
      - name: X-Request-ID
        in: header
        description: Comes back with the reply, and is in the log line.
        schema:
          type: string
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/GraphRequest'
            examples:
              Three people, two shifts:
                value:
                  left: [ann, bo, cy]
                  right: [mon, tue]
                  edges:
                  - [ann, mon]
                  - [bo, mon]
                  - [cy, tue]
          multipart/form-data:
            schema:
              type: object
              properties:
                graph:
                  type: string
                  format: binary
                  description: CSV, xlsx, xls, ods, Matrix Market, npy or JSON. Or else needs or points
                    describe it.
                left:
                  type: string
                  format: binary
                  description: A table of labels, and perhaps min, max and group.
                right:
                  type: string
                  format: binary
                  description: A table of labels, and perhaps min, max and group.
                left_column:
                  type: string
                  examples: ['']
                  description: The column, or the key of edges that are objects, with the left labels.
                right_column:
                  type: string
                  examples: ['']
                  description: The column, or the key of edges that are objects, with the right labels.
                weight_column:
                  type: string
                  examples: ['']
                  description: The column, or the key of edges that are objects, with the weights.
                ignore_columns:
                  type: string
                  examples: ['']
                  description: Columns or keys to leave out.
                time_limit:
                  type: string
                  examples: ['']
                  description: Seconds of solving. Can only lower the service's limit.
                proof:
                  type: string
                  examples: ['']
                  description: false leaves the assignment, covers and potentials out of the reply, once
                    checked.
                strict:
                  type: string
                  examples: ['']
                  description: Refuse a request that would get a warning about its input.
                no_edge:
                  type: string
                  examples: ['']
                  description: Further weights that mean no edge, such as 0 or 999999. [] says that 0
                    is an edge.
                left_needs:
                  type: string
                  examples: ['']
                  description: 'In place of edges: what each left vertex needs, by label or in the order
                    of left.'
                right_offers:
                  type: string
                  examples: ['']
                  description: What each right vertex offers. There is an edge where all that is needed
                    is offered.
                left_points:
                  type: string
                  examples: ['']
                  description: 'In place of edges: each left vertex''s coordinates, by label or in the
                    order of left.'
                right_points:
                  type: string
                  examples: ['']
                  description: Each right vertex's coordinates. An edge's weight is the distance.
                metric:
                  type: string
                  examples: ['']
                  description: For points. The default is euclidean. haversine is in km, from [latitude,
                    longitude].
                  enum: [euclidean, manhattan, cosine, haversine]
                max_distance:
                  type: string
                  examples: ['']
                  description: 'For points: there is no edge beyond it.'
                layout:
                  type: string
                  examples: ['']
                  description: Told from the table where only one fits.
                  enum: [wide, long, choices]
                sheet:
                  type: string
                  examples: ['']
                  description: Needed if several sheets of a workbook hold data.
                column_roles:
                  type: string
                  examples: ['']
                  description: 'By heading, letter or range: {"A:B": "left", "Most": "left_max"}.'
                row_roles:
                  type: string
                  examples: ['']
                  description: 'By label, number or range: {"2:3": "heading", "Note": "ignore"}.'
                header_row:
                  type: string
                  examples: ['']
                  description: The row of headings, from 1. 0 if there is none.
                ignore_rows:
                  type: string
                  examples: ['']
                  description: Rows to leave out.
                values:
                  type: string
                  examples: ['']
                  description: 'What words mean: a weight, or null for no edge. The key "" is a blank.'
                cells:
                  type: string
                  examples: ['']
                  description: Whether a wide table's cells list sessions of their column's day.
                  enum: [sessions, words]
                marks:
                  type: string
                  examples: ['']
                  description: Whether an entry says can or cannot.
                  enum: [can, cannot]
                blanks:
                  type: string
                  examples: ['']
                  description: 'What a blank bound means: {"left_max": "unlimited"}.'
                most_urgent:
                  type: string
                  examples: ['']
                  description: Which priority comes first.
                  enum: [highest, lowest]
                hidden:
                  type: string
                  examples: ['']
                  description: For a workbook's hidden rows and columns.
                  enum: [use, ignore]
                struck:
                  type: string
                  examples: ['']
                  description: For cells that are struck through.
                  enum: [use, ignore]
                choice_ranks:
                  type: string
                  examples: ['']
                  description: What gives a choice its rank, where headings repeat a number.
                  enum: [headings, columns]
                labels:
                  type: string
                  examples: ['']
                  description: For labels that are almost the same.
                  enum: [exact, merge]
                repeated_labels:
                  type: string
                  examples: ['']
                  description: For a label, or a long table's pair, that comes again.
                  enum: [refuse, merge, number, latest]
                decimal:
                  type: string
                  examples: ['']
                  description: The decimal mark, which settles what 1,200 is.
                  enum: [point, comma]
                delimiter:
                  type: string
                  examples: ['']
                  description: A mark, or one of tab, space, comma, semicolon, pipe.
                choice_separator:
                  type: string
                  examples: ['']
                  description: What stands between choices in one cell.
                encoding:
                  type: string
                  examples: ['']
                  description: Of a text that is not Unicode, such as windows-1251.
                date_order:
                  type: string
                  examples: ['']
                  description: Which settles what 03/04/2027 is.
                  enum: [day-first, month-first]
                weekdays:
                  type: string
                  examples: ['']
                  description: For one that comes again with no date.
                  enum: [next-week, same-week]
                label_times:
                  type: string
                  examples: ['']
                  description: Whether hours in labels, such as Mon 9-17, are times.
                  enum: [use, ignore]
                hours:
                  type: string
                  examples: ['']
                  description: 'Those that labels like Mon Early lack: {"Early": "7am-3pm"}.'
                max_per_day:
                  type: string
                  examples: ['']
                  description: The most partners on one day, if labels tell days.
                periods:
                  type: string
                  examples: ['']
                  description: How to count the weeks of a bound such as Max per week, if at all.
                  enum: [calendar, from-start, whole]
                left_options:
                  type: string
                  examples: ['']
                  description: These options, for the table left.
                right_options:
                  type: string
                  examples: ['']
                  description: Likewise, for the table right.
                nouns:
                  type: string
                  examples: ['']
                  description: 'What sentences call a left and a right vertex: person,shift.'
                echo:
                  type: string
                  examples: ['']
                  description: Give back the graph and the tables as read.
              required: []
        description: 'JSON, or a form with a file as its part graph. A file can also be the whole body,
          with the form''s other fields as query parameters: text/csv, text/tab-separated-values, application/vnd.openxmlformats-officedocument.spreadsheetml.sheet,
          application/vnd.ms-excel, application/vnd.oasis.opendocument.spreadsheet, application/octet-stream.'
      responses:
        '200':
          description: The answer.
          headers:
            Server-Timing:
              $ref: '#/components/headers/Server-Timing'
            X-Request-ID:
              $ref: '#/components/headers/X-Request-ID'
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/MaximumMatchingAnswer'
        '400':
          $ref: '#/components/responses/Error400'
        '401':
          $ref: '#/components/responses/Error401'
        '408':
          $ref: '#/components/responses/Error408'
        '413':
          $ref: '#/components/responses/Error413'
        '415':
          $ref: '#/components/responses/Error415'
        '422':
          $ref: '#/components/responses/Error422'
        '500':
          $ref: '#/components/responses/Error500'
        '503':
          $ref: '#/components/responses/Error503'
  /v1/maximum-matching/table:
    post:
      tags: [tables]
      operationId: maximum_matching_table
      summary: The answer of /v1/maximum-matching, as a table or a report
      security:
      - {}
      - ApiKey: []
      parameters:
      - name: X-Request-ID
        in: header
        description: Comes back with the reply, and is in the log line.
        schema:
          type: string
      - name: view
        in: query
        description: report makes a table answer one for people. The default has a row for each pair.
          It may be a field of the form too.
        schema:
          type: string
          enum: [rows, report]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/GraphRequest'
            examples:
              Three people, two shifts:
                value:
                  left: [ann, bo, cy]
                  right: [mon, tue]
                  edges:
                  - [ann, mon]
                  - [bo, mon]
                  - [cy, tue]
          multipart/form-data:
            schema:
              type: object
              properties:
                graph:
                  type: string
                  format: binary
                  description: CSV, xlsx, xls, ods, Matrix Market, npy or JSON. Or else needs or points
                    describe it.
                left:
                  type: string
                  format: binary
                  description: A table of labels, and perhaps min, max and group.
                right:
                  type: string
                  format: binary
                  description: A table of labels, and perhaps min, max and group.
                left_column:
                  type: string
                  examples: ['']
                  description: The column, or the key of edges that are objects, with the left labels.
                right_column:
                  type: string
                  examples: ['']
                  description: The column, or the key of edges that are objects, with the right labels.
                weight_column:
                  type: string
                  examples: ['']
                  description: The column, or the key of edges that are objects, with the weights.
                ignore_columns:
                  type: string
                  examples: ['']
                  description: Columns or keys to leave out.
                time_limit:
                  type: string
                  examples: ['']
                  description: Seconds of solving. Can only lower the service's limit.
                proof:
                  type: string
                  examples: ['']
                  description: false leaves the assignment, covers and potentials out of the reply, once
                    checked.
                strict:
                  type: string
                  examples: ['']
                  description: Refuse a request that would get a warning about its input.
                no_edge:
                  type: string
                  examples: ['']
                  description: Further weights that mean no edge, such as 0 or 999999. [] says that 0
                    is an edge.
                left_needs:
                  type: string
                  examples: ['']
                  description: 'In place of edges: what each left vertex needs, by label or in the order
                    of left.'
                right_offers:
                  type: string
                  examples: ['']
                  description: What each right vertex offers. There is an edge where all that is needed
                    is offered.
                left_points:
                  type: string
                  examples: ['']
                  description: 'In place of edges: each left vertex''s coordinates, by label or in the
                    order of left.'
                right_points:
                  type: string
                  examples: ['']
                  description: Each right vertex's coordinates. An edge's weight is the distance.
                metric:
                  type: string
                  examples: ['']
                  description: For points. The default is euclidean. haversine is in km, from [latitude,
                    longitude].
                  enum: [euclidean, manhattan, cosine, haversine]
                max_distance:
                  type: string
                  examples: ['']
                  description: 'For points: there is no edge beyond it.'
                layout:
                  type: string
                  examples: ['']
                  description: Told from the table where only one fits.
                  enum: [wide, long, choices]
                sheet:
                  type: string
                  examples: ['']
                  description: Needed if several sheets of a workbook hold data.
                column_roles:
                  type: string
                  examples: ['']
                  description: 'By heading, letter or range: {"A:B": "left", "Most": "left_max"}.'
                row_roles:
                  type: string
                  examples: ['']
                  description: 'By label, number or range: {"2:3": "heading", "Note": "ignore"}.'
                header_row:
                  type: string
                  examples: ['']
                  description: The row of headings, from 1. 0 if there is none.
                ignore_rows:
                  type: string
                  examples: ['']
                  description: Rows to leave out.
                values:
                  type: string
                  examples: ['']
                  description: 'What words mean: a weight, or null for no edge. The key "" is a blank.'
                cells:
                  type: string
                  examples: ['']
                  description: Whether a wide table's cells list sessions of their column's day.
                  enum: [sessions, words]
                marks:
                  type: string
                  examples: ['']
                  description: Whether an entry says can or cannot.
                  enum: [can, cannot]
                blanks:
                  type: string
                  examples: ['']
                  description: 'What a blank bound means: {"left_max": "unlimited"}.'
                most_urgent:
                  type: string
                  examples: ['']
                  description: Which priority comes first.
                  enum: [highest, lowest]
                hidden:
                  type: string
                  examples: ['']
                  description: For a workbook's hidden rows and columns.
                  enum: [use, ignore]
                struck:
                  type: string
                  examples: ['']
                  description: For cells that are struck through.
                  enum: [use, ignore]
                choice_ranks:
                  type: string
                  examples: ['']
                  description: What gives a choice its rank, where headings repeat a number.
                  enum: [headings, columns]
                labels:
                  type: string
                  examples: ['']
                  description: For labels that are almost the same.
                  enum: [exact, merge]
                repeated_labels:
                  type: string
                  examples: ['']
                  description: For a label, or a long table's pair, that comes again.
                  enum: [refuse, merge, number, latest]
                decimal:
                  type: string
                  examples: ['']
                  description: The decimal mark, which settles what 1,200 is.
                  enum: [point, comma]
                delimiter:
                  type: string
                  examples: ['']
                  description: A mark, or one of tab, space, comma, semicolon, pipe.
                choice_separator:
                  type: string
                  examples: ['']
                  description: What stands between choices in one cell.
                encoding:
                  type: string
                  examples: ['']
                  description: Of a text that is not Unicode, such as windows-1251.
                date_order:
                  type: string
                  examples: ['']
                  description: Which settles what 03/04/2027 is.
                  enum: [day-first, month-first]
                weekdays:
                  type: string
                  examples: ['']
                  description: For one that comes again with no date.
                  enum: [next-week, same-week]
                label_times:
                  type: string
                  examples: ['']
                  description: Whether hours in labels, such as Mon 9-17, are times.
                  enum: [use, ignore]
                hours:
                  type: string
                  examples: ['']
                  description: 'Those that labels like Mon Early lack: {"Early": "7am-3pm"}.'
                max_per_day:
                  type: string
                  examples: ['']
                  description: The most partners on one day, if labels tell days.
                periods:
                  type: string
                  examples: ['']
                  description: How to count the weeks of a bound such as Max per week, if at all.
                  enum: [calendar, from-start, whole]
                left_options:
                  type: string
                  examples: ['']
                  description: These options, for the table left.
                right_options:
                  type: string
                  examples: ['']
                  description: Likewise, for the table right.
                nouns:
                  type: string
                  examples: ['']
                  description: 'What sentences call a left and a right vertex: person,shift.'
                echo:
                  type: string
                  examples: ['']
                  description: Give back the graph and the tables as read.
              required: []
        description: 'JSON, or a form with a file as its part graph. A file can also be the whole body,
          with the form''s other fields as query parameters: text/csv, text/tab-separated-values, application/vnd.openxmlformats-officedocument.spreadsheetml.sheet,
          application/vnd.ms-excel, application/vnd.oasis.opendocument.spreadsheet, application/octet-stream.'
      responses:
        '200':
          description: The answer as a table.
          headers:
            Server-Timing:
              $ref: '#/components/headers/Server-Timing'
            X-Request-ID:
              $ref: '#/components/headers/X-Request-ID'
            Hallmatch-Status:
              $ref: '#/components/headers/Hallmatch-Status'
            Hallmatch-Verified:
              $ref: '#/components/headers/Hallmatch-Verified'
            Hallmatch-Warnings:
              $ref: '#/components/headers/Hallmatch-Warnings'
          content:
            text/csv:
              schema:
                type: string
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
        '400':
          $ref: '#/components/responses/Error400'
        '401':
          $ref: '#/components/responses/Error401'
        '408':
          $ref: '#/components/responses/Error408'
        '413':
          $ref: '#/components/responses/Error413'
        '415':
          $ref: '#/components/responses/Error415'
        '422':
          $ref: '#/components/responses/Error422'
        '500':
          $ref: '#/components/responses/Error500'
        '503':
          $ref: '#/components/responses/Error503'
      description: /v1/maximum-matching gives the same if Accept asks for CSV or xlsx.
  /v1/decomposition:
    post:
      tags: [problems]
      operationId: decomposition
      summary: Find all bottlenecks, and the forced and impossible edges (Dulmage-Mendelsohn)
      security:
      - {}
      - ApiKey: []
      parameters:
      - name: X-Request-ID
        in: header
        description: Comes back with the reply, and is in the log line.
        schema:
          type: string
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/DecompositionRequest'
            examples:
              Three people, two shifts:
                value:
                  left: [ann, bo, cy]
                  right: [mon, tue]
                  edges:
                  - [ann, mon]
                  - [bo, mon]
                  - [cy, tue]
              Forced choices:
                value:
                  adjacency:
                    ann: [mon, tue]
                    bo: [mon]
                    cy: [tue, wed]
          multipart/form-data:
            schema:
              type: object
              properties:
                graph:
                  type: string
                  format: binary
                  description: CSV, xlsx, xls, ods, Matrix Market, npy or JSON. Or else needs or points
                    describe it.
                left:
                  type: string
                  format: binary
                  description: A table of labels, and perhaps min, max and group.
                right:
                  type: string
                  format: binary
                  description: A table of labels, and perhaps min, max and group.
                left_column:
                  type: string
                  examples: ['']
                  description: The column, or the key of edges that are objects, with the left labels.
                right_column:
                  type: string
                  examples: ['']
                  description: The column, or the key of edges that are objects, with the right labels.
                weight_column:
                  type: string
                  examples: ['']
                  description: The column, or the key of edges that are objects, with the weights.
                ignore_columns:
                  type: string
                  examples: ['']
                  description: Columns or keys to leave out.
                time_limit:
                  type: string
                  examples: ['']
                  description: Seconds of solving. Can only lower the service's limit.
                proof:
                  type: string
                  examples: ['']
                  description: false leaves the assignment, covers and potentials out of the reply, once
                    checked.
                strict:
                  type: string
                  examples: ['']
                  description: Refuse a request that would get a warning about its input.
                no_edge:
                  type: string
                  examples: ['']
                  description: Further weights that mean no edge, such as 0 or 999999. [] says that 0
                    is an edge.
                left_needs:
                  type: string
                  examples: ['']
                  description: 'In place of edges: what each left vertex needs, by label or in the order
                    of left.'
                right_offers:
                  type: string
                  examples: ['']
                  description: What each right vertex offers. There is an edge where all that is needed
                    is offered.
                left_points:
                  type: string
                  examples: ['']
                  description: 'In place of edges: each left vertex''s coordinates, by label or in the
                    order of left.'
                right_points:
                  type: string
                  examples: ['']
                  description: Each right vertex's coordinates. An edge's weight is the distance.
                metric:
                  type: string
                  examples: ['']
                  description: For points. The default is euclidean. haversine is in km, from [latitude,
                    longitude].
                  enum: [euclidean, manhattan, cosine, haversine]
                max_distance:
                  type: string
                  examples: ['']
                  description: 'For points: there is no edge beyond it.'
                layout:
                  type: string
                  examples: ['']
                  description: Told from the table where only one fits.
                  enum: [wide, long, choices]
                sheet:
                  type: string
                  examples: ['']
                  description: Needed if several sheets of a workbook hold data.
                column_roles:
                  type: string
                  examples: ['']
                  description: 'By heading, letter or range: {"A:B": "left", "Most": "left_max"}.'
                row_roles:
                  type: string
                  examples: ['']
                  description: 'By label, number or range: {"2:3": "heading", "Note": "ignore"}.'
                header_row:
                  type: string
                  examples: ['']
                  description: The row of headings, from 1. 0 if there is none.
                ignore_rows:
                  type: string
                  examples: ['']
                  description: Rows to leave out.
                values:
                  type: string
                  examples: ['']
                  description: 'What words mean: a weight, or null for no edge. The key "" is a blank.'
                cells:
                  type: string
                  examples: ['']
                  description: Whether a wide table's cells list sessions of their column's day.
                  enum: [sessions, words]
                marks:
                  type: string
                  examples: ['']
                  description: Whether an entry says can or cannot.
                  enum: [can, cannot]
                blanks:
                  type: string
                  examples: ['']
                  description: 'What a blank bound means: {"left_max": "unlimited"}.'
                most_urgent:
                  type: string
                  examples: ['']
                  description: Which priority comes first.
                  enum: [highest, lowest]
                hidden:
                  type: string
                  examples: ['']
                  description: For a workbook's hidden rows and columns.
                  enum: [use, ignore]
                struck:
                  type: string
                  examples: ['']
                  description: For cells that are struck through.
                  enum: [use, ignore]
                choice_ranks:
                  type: string
                  examples: ['']
                  description: What gives a choice its rank, where headings repeat a number.
                  enum: [headings, columns]
                labels:
                  type: string
                  examples: ['']
                  description: For labels that are almost the same.
                  enum: [exact, merge]
                repeated_labels:
                  type: string
                  examples: ['']
                  description: For a label, or a long table's pair, that comes again.
                  enum: [refuse, merge, number, latest]
                decimal:
                  type: string
                  examples: ['']
                  description: The decimal mark, which settles what 1,200 is.
                  enum: [point, comma]
                delimiter:
                  type: string
                  examples: ['']
                  description: A mark, or one of tab, space, comma, semicolon, pipe.
                choice_separator:
                  type: string
                  examples: ['']
                  description: What stands between choices in one cell.
                encoding:
                  type: string
                  examples: ['']
                  description: Of a text that is not Unicode, such as windows-1251.
                date_order:
                  type: string
                  examples: ['']
                  description: Which settles what 03/04/2027 is.
                  enum: [day-first, month-first]
                weekdays:
                  type: string
                  examples: ['']
                  description: For one that comes again with no date.
                  enum: [next-week, same-week]
                label_times:
                  type: string
                  examples: ['']
                  description: Whether hours in labels, such as Mon 9-17, are times.
                  enum: [use, ignore]
                hours:
                  type: string
                  examples: ['']
                  description: 'Those that labels like Mon Early lack: {"Early": "7am-3pm"}.'
                max_per_day:
                  type: string
                  examples: ['']
                  description: The most partners on one day, if labels tell days.
                periods:
                  type: string
                  examples: ['']
                  description: How to count the weeks of a bound such as Max per week, if at all.
                  enum: [calendar, from-start, whole]
                left_options:
                  type: string
                  examples: ['']
                  description: These options, for the table left.
                right_options:
                  type: string
                  examples: ['']
                  description: Likewise, for the table right.
                nouns:
                  type: string
                  examples: ['']
                  description: 'What sentences call a left and a right vertex: person,shift.'
                echo:
                  type: string
                  examples: ['']
                  description: Give back the graph and the tables as read.
              required: []
        description: 'JSON, or a form with a file as its part graph. A file can also be the whole body,
          with the form''s other fields as query parameters: text/csv, text/tab-separated-values, application/vnd.openxmlformats-officedocument.spreadsheetml.sheet,
          application/vnd.ms-excel, application/vnd.oasis.opendocument.spreadsheet, application/octet-stream.'
      responses:
        '200':
          description: The answer.
          headers:
            Server-Timing:
              $ref: '#/components/headers/Server-Timing'
            X-Request-ID:
              $ref: '#/components/headers/X-Request-ID'
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/DecompositionAnswer'
        '400':
          $ref: '#/components/responses/Error400'
        '401':
          $ref: '#/components/responses/Error401'
        '408':
          $ref: '#/components/responses/Error408'
        '413':
          $ref: '#/components/responses/Error413'
        '415':
          $ref: '#/components/responses/Error415'
        '422':
          $ref: '#/components/responses/Error422'
        '500':
          $ref: '#/components/responses/Error500'
        '503':
          $ref: '#/components/responses/Error503'
  /v1/decomposition/table:
    post:
      tags: [tables]
      operationId: decomposition_table
      summary: The answer of /v1/decomposition, as a table or a report
      security:
      - {}
      - ApiKey: []
      parameters:
      - name: X-Request-ID
        in: header
        description: Comes back with the reply, and is in the log line.
        schema:
          type: string
      - name: view
        in: query
        description: report makes a table answer one for people. The default has a row for each pair.
          It may be a field of the form too.
        schema:
          type: string
          enum: [rows, report]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/DecompositionRequest'
            examples:
              Three people, two shifts:
                value:
                  left: [ann, bo, cy]
                  right: [mon, tue]
                  edges:
                  - [ann, mon]
                  - [bo, mon]
                  - [cy, tue]
              Forced choices:
                value:
                  adjacency:
                    ann: [mon, tue]
                    bo: [mon]
                    cy: [tue, wed]
          multipart/form-data:
            schema:
              type: object
              properties:
                graph:
                  type: string
                  format: binary
                  description: CSV, xlsx, xls, ods, Matrix Market, npy or JSON. Or else needs or points
                    describe it.
                left:
                  type: string
                  format: binary
                  description: A table of labels, and perhaps min, max and group.
                right:
                  type: string
                  format: binary
                  description: A table of labels, and perhaps min, max and group.
                left_column:
                  type: string
                  examples: ['']
                  description: The column, or the key of edges that are objects, with the left labels.
                right_column:
                  type: string
                  examples: ['']
                  description: The column, or the key of edges that are objects, with the right labels.
                weight_column:
                  type: string
                  examples: ['']
                  description: The column, or the key of edges that are objects, with the weights.
                ignore_columns:
                  type: string
                  examples: ['']
                  description: Columns or keys to leave out.
                time_limit:
                  type: string
                  examples: ['']
                  description: Seconds of solving. Can only lower the service's limit.
                proof:
                  type: string
                  examples: ['']
                  description: false leaves the assignment, covers and potentials out of the reply, once
                    checked.
                strict:
                  type: string
                  examples: ['']
                  description: Refuse a request that would get a warning about its input.
                no_edge:
                  type: string
                  examples: ['']
                  description: Further weights that mean no edge, such as 0 or 999999. [] says that 0
                    is an edge.
                left_needs:
                  type: string
                  examples: ['']
                  description: 'In place of edges: what each left vertex needs, by label or in the order
                    of left.'
                right_offers:
                  type: string
                  examples: ['']
                  description: What each right vertex offers. There is an edge where all that is needed
                    is offered.
                left_points:
                  type: string
                  examples: ['']
                  description: 'In place of edges: each left vertex''s coordinates, by label or in the
                    order of left.'
                right_points:
                  type: string
                  examples: ['']
                  description: Each right vertex's coordinates. An edge's weight is the distance.
                metric:
                  type: string
                  examples: ['']
                  description: For points. The default is euclidean. haversine is in km, from [latitude,
                    longitude].
                  enum: [euclidean, manhattan, cosine, haversine]
                max_distance:
                  type: string
                  examples: ['']
                  description: 'For points: there is no edge beyond it.'
                layout:
                  type: string
                  examples: ['']
                  description: Told from the table where only one fits.
                  enum: [wide, long, choices]
                sheet:
                  type: string
                  examples: ['']
                  description: Needed if several sheets of a workbook hold data.
                column_roles:
                  type: string
                  examples: ['']
                  description: 'By heading, letter or range: {"A:B": "left", "Most": "left_max"}.'
                row_roles:
                  type: string
                  examples: ['']
                  description: 'By label, number or range: {"2:3": "heading", "Note": "ignore"}.'
                header_row:
                  type: string
                  examples: ['']
                  description: The row of headings, from 1. 0 if there is none.
                ignore_rows:
                  type: string
                  examples: ['']
                  description: Rows to leave out.
                values:
                  type: string
                  examples: ['']
                  description: 'What words mean: a weight, or null for no edge. The key "" is a blank.'
                cells:
                  type: string
                  examples: ['']
                  description: Whether a wide table's cells list sessions of their column's day.
                  enum: [sessions, words]
                marks:
                  type: string
                  examples: ['']
                  description: Whether an entry says can or cannot.
                  enum: [can, cannot]
                blanks:
                  type: string
                  examples: ['']
                  description: 'What a blank bound means: {"left_max": "unlimited"}.'
                most_urgent:
                  type: string
                  examples: ['']
                  description: Which priority comes first.
                  enum: [highest, lowest]
                hidden:
                  type: string
                  examples: ['']
                  description: For a workbook's hidden rows and columns.
                  enum: [use, ignore]
                struck:
                  type: string
                  examples: ['']
                  description: For cells that are struck through.
                  enum: [use, ignore]
                choice_ranks:
                  type: string
                  examples: ['']
                  description: What gives a choice its rank, where headings repeat a number.
                  enum: [headings, columns]
                labels:
                  type: string
                  examples: ['']
                  description: For labels that are almost the same.
                  enum: [exact, merge]
                repeated_labels:
                  type: string
                  examples: ['']
                  description: For a label, or a long table's pair, that comes again.
                  enum: [refuse, merge, number, latest]
                decimal:
                  type: string
                  examples: ['']
                  description: The decimal mark, which settles what 1,200 is.
                  enum: [point, comma]
                delimiter:
                  type: string
                  examples: ['']
                  description: A mark, or one of tab, space, comma, semicolon, pipe.
                choice_separator:
                  type: string
                  examples: ['']
                  description: What stands between choices in one cell.
                encoding:
                  type: string
                  examples: ['']
                  description: Of a text that is not Unicode, such as windows-1251.
                date_order:
                  type: string
                  examples: ['']
                  description: Which settles what 03/04/2027 is.
                  enum: [day-first, month-first]
                weekdays:
                  type: string
                  examples: ['']
                  description: For one that comes again with no date.
                  enum: [next-week, same-week]
                label_times:
                  type: string
                  examples: ['']
                  description: Whether hours in labels, such as Mon 9-17, are times.
                  enum: [use, ignore]
                hours:
                  type: string
                  examples: ['']
                  description: 'Those that labels like Mon Early lack: {"Early": "7am-3pm"}.'
                max_per_day:
                  type: string
                  examples: ['']
                  description: The most partners on one day, if labels tell days.
                periods:
                  type: string
                  examples: ['']
                  description: How to count the weeks of a bound such as Max per week, if at all.
                  enum: [calendar, from-start, whole]
                left_options:
                  type: string
                  examples: ['']
                  description: These options, for the table left.
                right_options:
                  type: string
                  examples: ['']
                  description: Likewise, for the table right.
                nouns:
                  type: string
                  examples: ['']
                  description: 'What sentences call a left and a right vertex: person,shift.'
                echo:
                  type: string
                  examples: ['']
                  description: Give back the graph and the tables as read.
              required: []
        description: 'JSON, or a form with a file as its part graph. A file can also be the whole body,
          with the form''s other fields as query parameters: text/csv, text/tab-separated-values, application/vnd.openxmlformats-officedocument.spreadsheetml.sheet,
          application/vnd.ms-excel, application/vnd.oasis.opendocument.spreadsheet, application/octet-stream.'
      responses:
        '200':
          description: The answer as a table.
          headers:
            Server-Timing:
              $ref: '#/components/headers/Server-Timing'
            X-Request-ID:
              $ref: '#/components/headers/X-Request-ID'
            Hallmatch-Status:
              $ref: '#/components/headers/Hallmatch-Status'
            Hallmatch-Verified:
              $ref: '#/components/headers/Hallmatch-Verified'
            Hallmatch-Warnings:
              $ref: '#/components/headers/Hallmatch-Warnings'
          content:
            text/csv:
              schema:
                type: string
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
        '400':
          $ref: '#/components/responses/Error400'
        '401':
          $ref: '#/components/responses/Error401'
        '408':
          $ref: '#/components/responses/Error408'
        '413':
          $ref: '#/components/responses/Error413'
        '415':
          $ref: '#/components/responses/Error415'
        '422':
          $ref: '#/components/responses/Error422'
        '500':
          $ref: '#/components/responses/Error500'
        '503':
          $ref: '#/components/responses/Error503'
      description: /v1/decomposition gives the same if Accept asks for CSV or xlsx.
  /v1/game:
    post:
      tags: [problems]
      operationId: game
      summary: Say who wins the paper's game from a position, and how
      security:
      - {}
      - ApiKey: []
      parameters:
      - name: X-Request-ID
        in: header
        description: Comes back with the reply, and is in the log line.
        schema:
          type: string
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/GameRequest'
            examples:
              After one move:
                value:
                  adjacency:
                    ann: [mon, tue]
                    bo: [mon]
                    cy: [tue, wed]
                  play: [ann]
          multipart/form-data:
            schema:
              type: object
              properties:
                graph:
                  type: string
                  format: binary
                  description: CSV, xlsx, xls, ods, Matrix Market, npy or JSON. Or else needs or points
                    describe it.
                left:
                  type: string
                  format: binary
                  description: A table of labels, and perhaps min, max and group.
                right:
                  type: string
                  format: binary
                  description: A table of labels, and perhaps min, max and group.
                left_column:
                  type: string
                  examples: ['']
                  description: The column, or the key of edges that are objects, with the left labels.
                right_column:
                  type: string
                  examples: ['']
                  description: The column, or the key of edges that are objects, with the right labels.
                weight_column:
                  type: string
                  examples: ['']
                  description: The column, or the key of edges that are objects, with the weights.
                ignore_columns:
                  type: string
                  examples: ['']
                  description: Columns or keys to leave out.
                time_limit:
                  type: string
                  examples: ['']
                  description: Seconds of solving. Can only lower the service's limit.
                proof:
                  type: string
                  examples: ['']
                  description: false leaves the assignment, covers and potentials out of the reply, once
                    checked.
                strict:
                  type: string
                  examples: ['']
                  description: Refuse a request that would get a warning about its input.
                no_edge:
                  type: string
                  examples: ['']
                  description: Further weights that mean no edge, such as 0 or 999999. [] says that 0
                    is an edge.
                left_needs:
                  type: string
                  examples: ['']
                  description: 'In place of edges: what each left vertex needs, by label or in the order
                    of left.'
                right_offers:
                  type: string
                  examples: ['']
                  description: What each right vertex offers. There is an edge where all that is needed
                    is offered.
                left_points:
                  type: string
                  examples: ['']
                  description: 'In place of edges: each left vertex''s coordinates, by label or in the
                    order of left.'
                right_points:
                  type: string
                  examples: ['']
                  description: Each right vertex's coordinates. An edge's weight is the distance.
                metric:
                  type: string
                  examples: ['']
                  description: For points. The default is euclidean. haversine is in km, from [latitude,
                    longitude].
                  enum: [euclidean, manhattan, cosine, haversine]
                max_distance:
                  type: string
                  examples: ['']
                  description: 'For points: there is no edge beyond it.'
                play:
                  type: string
                  examples: ['']
                  description: 'The vertices chosen after v0 v1: alternately left (Player 2) and right
                    (Player 1).'
                algorithm:
                  type: string
                  examples: ['']
                  description: Whose assignment the winner follows.
                  enum: [auto, game, game-literal, push-relabel]
                layout:
                  type: string
                  examples: ['']
                  description: Told from the table where only one fits.
                  enum: [wide, long, choices]
                sheet:
                  type: string
                  examples: ['']
                  description: Needed if several sheets of a workbook hold data.
                column_roles:
                  type: string
                  examples: ['']
                  description: 'By heading, letter or range: {"A:B": "left", "Most": "left_max"}.'
                row_roles:
                  type: string
                  examples: ['']
                  description: 'By label, number or range: {"2:3": "heading", "Note": "ignore"}.'
                header_row:
                  type: string
                  examples: ['']
                  description: The row of headings, from 1. 0 if there is none.
                ignore_rows:
                  type: string
                  examples: ['']
                  description: Rows to leave out.
                values:
                  type: string
                  examples: ['']
                  description: 'What words mean: a weight, or null for no edge. The key "" is a blank.'
                cells:
                  type: string
                  examples: ['']
                  description: Whether a wide table's cells list sessions of their column's day.
                  enum: [sessions, words]
                marks:
                  type: string
                  examples: ['']
                  description: Whether an entry says can or cannot.
                  enum: [can, cannot]
                blanks:
                  type: string
                  examples: ['']
                  description: 'What a blank bound means: {"left_max": "unlimited"}.'
                most_urgent:
                  type: string
                  examples: ['']
                  description: Which priority comes first.
                  enum: [highest, lowest]
                hidden:
                  type: string
                  examples: ['']
                  description: For a workbook's hidden rows and columns.
                  enum: [use, ignore]
                struck:
                  type: string
                  examples: ['']
                  description: For cells that are struck through.
                  enum: [use, ignore]
                choice_ranks:
                  type: string
                  examples: ['']
                  description: What gives a choice its rank, where headings repeat a number.
                  enum: [headings, columns]
                labels:
                  type: string
                  examples: ['']
                  description: For labels that are almost the same.
                  enum: [exact, merge]
                repeated_labels:
                  type: string
                  examples: ['']
                  description: For a label, or a long table's pair, that comes again.
                  enum: [refuse, merge, number, latest]
                decimal:
                  type: string
                  examples: ['']
                  description: The decimal mark, which settles what 1,200 is.
                  enum: [point, comma]
                delimiter:
                  type: string
                  examples: ['']
                  description: A mark, or one of tab, space, comma, semicolon, pipe.
                choice_separator:
                  type: string
                  examples: ['']
                  description: What stands between choices in one cell.
                encoding:
                  type: string
                  examples: ['']
                  description: Of a text that is not Unicode, such as windows-1251.
                date_order:
                  type: string
                  examples: ['']
                  description: Which settles what 03/04/2027 is.
                  enum: [day-first, month-first]
                weekdays:
                  type: string
                  examples: ['']
                  description: For one that comes again with no date.
                  enum: [next-week, same-week]
                label_times:
                  type: string
                  examples: ['']
                  description: Whether hours in labels, such as Mon 9-17, are times.
                  enum: [use, ignore]
                hours:
                  type: string
                  examples: ['']
                  description: 'Those that labels like Mon Early lack: {"Early": "7am-3pm"}.'
                max_per_day:
                  type: string
                  examples: ['']
                  description: The most partners on one day, if labels tell days.
                periods:
                  type: string
                  examples: ['']
                  description: How to count the weeks of a bound such as Max per week, if at all.
                  enum: [calendar, from-start, whole]
                left_options:
                  type: string
                  examples: ['']
                  description: These options, for the table left.
                right_options:
                  type: string
                  examples: ['']
                  description: Likewise, for the table right.
                nouns:
                  type: string
                  examples: ['']
                  description: 'What sentences call a left and a right vertex: person,shift.'
                echo:
                  type: string
                  examples: ['']
                  description: Give back the graph and the tables as read.
              required: []
        description: 'JSON, or a form with a file as its part graph. A file can also be the whole body,
          with the form''s other fields as query parameters: text/csv, text/tab-separated-values, application/vnd.openxmlformats-officedocument.spreadsheetml.sheet,
          application/vnd.ms-excel, application/vnd.oasis.opendocument.spreadsheet, application/octet-stream.'
      responses:
        '200':
          description: The answer.
          headers:
            Server-Timing:
              $ref: '#/components/headers/Server-Timing'
            X-Request-ID:
              $ref: '#/components/headers/X-Request-ID'
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/GameAnswer'
        '400':
          $ref: '#/components/responses/Error400'
        '401':
          $ref: '#/components/responses/Error401'
        '408':
          $ref: '#/components/responses/Error408'
        '413':
          $ref: '#/components/responses/Error413'
        '415':
          $ref: '#/components/responses/Error415'
        '422':
          $ref: '#/components/responses/Error422'
        '500':
          $ref: '#/components/responses/Error500'
        '503':
          $ref: '#/components/responses/Error503'
  /v1/weighted-matching:
    post:
      tags: [problems]
      operationId: weighted_matching
      summary: Find the cheapest or heaviest matching, with Egerváry's potentials as proof
      security:
      - {}
      - ApiKey: []
      parameters:
      - name: X-Request-ID
        in: header
        description: Comes back with the reply, and is in the log line.
        schema:
          type: string
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/WeightedRequest'
            examples:
              The cheapest assignment:
                value:
                  objective: min
                  matrix:
                  - [4, 1, 3]
                  - [2, 0, 5]
                  - [3, 2, null]
              The best of any size:
                value:
                  objective: max
                  size: any
                  adjacency:
                    ann:
                      mon: 9.5
                      tue: 1
                    bo:
                      mon: 2
          multipart/form-data:
            schema:
              type: object
              properties:
                graph:
                  type: string
                  format: binary
                  description: CSV, xlsx, xls, ods, Matrix Market, npy or JSON. Or else needs or points
                    describe it.
                left:
                  type: string
                  format: binary
                  description: A table of labels, and perhaps min, max and group.
                right:
                  type: string
                  format: binary
                  description: A table of labels, and perhaps min, max and group.
                left_column:
                  type: string
                  examples: ['']
                  description: The column, or the key of edges that are objects, with the left labels.
                right_column:
                  type: string
                  examples: ['']
                  description: The column, or the key of edges that are objects, with the right labels.
                weight_column:
                  type: string
                  examples: ['']
                  description: The column, or the key of edges that are objects, with the weights.
                ignore_columns:
                  type: string
                  examples: ['']
                  description: Columns or keys to leave out.
                time_limit:
                  type: string
                  examples: ['']
                  description: Seconds of solving. Can only lower the service's limit.
                proof:
                  type: string
                  examples: ['']
                  description: false leaves the assignment, covers and potentials out of the reply, once
                    checked.
                strict:
                  type: string
                  examples: ['']
                  description: Refuse a request that would get a warning about its input.
                no_edge:
                  type: string
                  examples: ['']
                  description: Further weights that mean no edge, such as 0 or 999999. [] says that 0
                    is an edge.
                left_needs:
                  type: string
                  examples: ['']
                  description: 'In place of edges: what each left vertex needs, by label or in the order
                    of left.'
                right_offers:
                  type: string
                  examples: ['']
                  description: What each right vertex offers. There is an edge where all that is needed
                    is offered.
                left_points:
                  type: string
                  examples: ['']
                  description: 'In place of edges: each left vertex''s coordinates, by label or in the
                    order of left.'
                right_points:
                  type: string
                  examples: ['']
                  description: Each right vertex's coordinates. An edge's weight is the distance.
                metric:
                  type: string
                  examples: ['']
                  description: For points. The default is euclidean. haversine is in km, from [latitude,
                    longitude].
                  enum: [euclidean, manhattan, cosine, haversine]
                max_distance:
                  type: string
                  examples: ['']
                  description: 'For points: there is no edge beyond it.'
                objective:
                  type: string
                  examples: ['']
                  enum: [min, max]
                size:
                  type: string
                  examples: ['']
                  description: The best among the matchings with the most pairs, those that cover the
                    left side, or all. The default is maximum, or with a threshold any.
                  enum: [maximum, cover-left, any]
                threshold:
                  type: string
                  examples: ['']
                  description: A pair is worth only what it beats this weight by.
                algorithm:
                  type: string
                  examples: ['']
                  description: hungarian-game is the paper's Hungarian method over ComputeAssignment.
                  enum: [auto, hungarian-game]
                layout:
                  type: string
                  examples: ['']
                  description: Told from the table where only one fits.
                  enum: [wide, long, choices]
                sheet:
                  type: string
                  examples: ['']
                  description: Needed if several sheets of a workbook hold data.
                column_roles:
                  type: string
                  examples: ['']
                  description: 'By heading, letter or range: {"A:B": "left", "Most": "left_max"}.'
                row_roles:
                  type: string
                  examples: ['']
                  description: 'By label, number or range: {"2:3": "heading", "Note": "ignore"}.'
                header_row:
                  type: string
                  examples: ['']
                  description: The row of headings, from 1. 0 if there is none.
                ignore_rows:
                  type: string
                  examples: ['']
                  description: Rows to leave out.
                values:
                  type: string
                  examples: ['']
                  description: 'What words mean: a weight, or null for no edge. The key "" is a blank.'
                cells:
                  type: string
                  examples: ['']
                  description: Whether a wide table's cells list sessions of their column's day.
                  enum: [sessions, words]
                marks:
                  type: string
                  examples: ['']
                  description: Whether an entry says can or cannot.
                  enum: [can, cannot]
                blanks:
                  type: string
                  examples: ['']
                  description: 'What a blank bound means: {"left_max": "unlimited"}.'
                most_urgent:
                  type: string
                  examples: ['']
                  description: Which priority comes first.
                  enum: [highest, lowest]
                hidden:
                  type: string
                  examples: ['']
                  description: For a workbook's hidden rows and columns.
                  enum: [use, ignore]
                struck:
                  type: string
                  examples: ['']
                  description: For cells that are struck through.
                  enum: [use, ignore]
                choice_ranks:
                  type: string
                  examples: ['']
                  description: What gives a choice its rank, where headings repeat a number.
                  enum: [headings, columns]
                labels:
                  type: string
                  examples: ['']
                  description: For labels that are almost the same.
                  enum: [exact, merge]
                repeated_labels:
                  type: string
                  examples: ['']
                  description: For a label, or a long table's pair, that comes again.
                  enum: [refuse, merge, number, latest]
                decimal:
                  type: string
                  examples: ['']
                  description: The decimal mark, which settles what 1,200 is.
                  enum: [point, comma]
                delimiter:
                  type: string
                  examples: ['']
                  description: A mark, or one of tab, space, comma, semicolon, pipe.
                choice_separator:
                  type: string
                  examples: ['']
                  description: What stands between choices in one cell.
                encoding:
                  type: string
                  examples: ['']
                  description: Of a text that is not Unicode, such as windows-1251.
                date_order:
                  type: string
                  examples: ['']
                  description: Which settles what 03/04/2027 is.
                  enum: [day-first, month-first]
                weekdays:
                  type: string
                  examples: ['']
                  description: For one that comes again with no date.
                  enum: [next-week, same-week]
                label_times:
                  type: string
                  examples: ['']
                  description: Whether hours in labels, such as Mon 9-17, are times.
                  enum: [use, ignore]
                hours:
                  type: string
                  examples: ['']
                  description: 'Those that labels like Mon Early lack: {"Early": "7am-3pm"}.'
                max_per_day:
                  type: string
                  examples: ['']
                  description: The most partners on one day, if labels tell days.
                periods:
                  type: string
                  examples: ['']
                  description: How to count the weeks of a bound such as Max per week, if at all.
                  enum: [calendar, from-start, whole]
                left_options:
                  type: string
                  examples: ['']
                  description: These options, for the table left.
                right_options:
                  type: string
                  examples: ['']
                  description: Likewise, for the table right.
                nouns:
                  type: string
                  examples: ['']
                  description: 'What sentences call a left and a right vertex: person,shift.'
                echo:
                  type: string
                  examples: ['']
                  description: Give back the graph and the tables as read.
              required: [objective]
        description: 'JSON, or a form with a file as its part graph. A file can also be the whole body,
          with the form''s other fields as query parameters: text/csv, text/tab-separated-values, application/vnd.openxmlformats-officedocument.spreadsheetml.sheet,
          application/vnd.ms-excel, application/vnd.oasis.opendocument.spreadsheet, application/octet-stream.'
      responses:
        '200':
          description: The answer.
          headers:
            Server-Timing:
              $ref: '#/components/headers/Server-Timing'
            X-Request-ID:
              $ref: '#/components/headers/X-Request-ID'
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/WeightedMatchingAnswer'
        '400':
          $ref: '#/components/responses/Error400'
        '401':
          $ref: '#/components/responses/Error401'
        '408':
          $ref: '#/components/responses/Error408'
        '413':
          $ref: '#/components/responses/Error413'
        '415':
          $ref: '#/components/responses/Error415'
        '422':
          $ref: '#/components/responses/Error422'
        '500':
          $ref: '#/components/responses/Error500'
        '503':
          $ref: '#/components/responses/Error503'
  /v1/weighted-matching/table:
    post:
      tags: [tables]
      operationId: weighted_matching_table
      summary: The answer of /v1/weighted-matching, as a table or a report
      security:
      - {}
      - ApiKey: []
      parameters:
      - name: X-Request-ID
        in: header
        description: Comes back with the reply, and is in the log line.
        schema:
          type: string
      - name: view
        in: query
        description: report makes a table answer one for people. The default has a row for each pair.
          It may be a field of the form too.
        schema:
          type: string
          enum: [rows, report]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/WeightedRequest'
            examples:
              The cheapest assignment:
                value:
                  objective: min
                  matrix:
                  - [4, 1, 3]
                  - [2, 0, 5]
                  - [3, 2, null]
              The best of any size:
                value:
                  objective: max
                  size: any
                  adjacency:
                    ann:
                      mon: 9.5
                      tue: 1
                    bo:
                      mon: 2
          multipart/form-data:
            schema:
              type: object
              properties:
                graph:
                  type: string
                  format: binary
                  description: CSV, xlsx, xls, ods, Matrix Market, npy or JSON. Or else needs or points
                    describe it.
                left:
                  type: string
                  format: binary
                  description: A table of labels, and perhaps min, max and group.
                right:
                  type: string
                  format: binary
                  description: A table of labels, and perhaps min, max and group.
                left_column:
                  type: string
                  examples: ['']
                  description: The column, or the key of edges that are objects, with the left labels.
                right_column:
                  type: string
                  examples: ['']
                  description: The column, or the key of edges that are objects, with the right labels.
                weight_column:
                  type: string
                  examples: ['']
                  description: The column, or the key of edges that are objects, with the weights.
                ignore_columns:
                  type: string
                  examples: ['']
                  description: Columns or keys to leave out.
                time_limit:
                  type: string
                  examples: ['']
                  description: Seconds of solving. Can only lower the service's limit.
                proof:
                  type: string
                  examples: ['']
                  description: false leaves the assignment, covers and potentials out of the reply, once
                    checked.
                strict:
                  type: string
                  examples: ['']
                  description: Refuse a request that would get a warning about its input.
                no_edge:
                  type: string
                  examples: ['']
                  description: Further weights that mean no edge, such as 0 or 999999. [] says that 0
                    is an edge.
                left_needs:
                  type: string
                  examples: ['']
                  description: 'In place of edges: what each left vertex needs, by label or in the order
                    of left.'
                right_offers:
                  type: string
                  examples: ['']
                  description: What each right vertex offers. There is an edge where all that is needed
                    is offered.
                left_points:
                  type: string
                  examples: ['']
                  description: 'In place of edges: each left vertex''s coordinates, by label or in the
                    order of left.'
                right_points:
                  type: string
                  examples: ['']
                  description: Each right vertex's coordinates. An edge's weight is the distance.
                metric:
                  type: string
                  examples: ['']
                  description: For points. The default is euclidean. haversine is in km, from [latitude,
                    longitude].
                  enum: [euclidean, manhattan, cosine, haversine]
                max_distance:
                  type: string
                  examples: ['']
                  description: 'For points: there is no edge beyond it.'
                objective:
                  type: string
                  examples: ['']
                  enum: [min, max]
                size:
                  type: string
                  examples: ['']
                  description: The best among the matchings with the most pairs, those that cover the
                    left side, or all. The default is maximum, or with a threshold any.
                  enum: [maximum, cover-left, any]
                threshold:
                  type: string
                  examples: ['']
                  description: A pair is worth only what it beats this weight by.
                algorithm:
                  type: string
                  examples: ['']
                  description: hungarian-game is the paper's Hungarian method over ComputeAssignment.
                  enum: [auto, hungarian-game]
                layout:
                  type: string
                  examples: ['']
                  description: Told from the table where only one fits.
                  enum: [wide, long, choices]
                sheet:
                  type: string
                  examples: ['']
                  description: Needed if several sheets of a workbook hold data.
                column_roles:
                  type: string
                  examples: ['']
                  description: 'By heading, letter or range: {"A:B": "left", "Most": "left_max"}.'
                row_roles:
                  type: string
                  examples: ['']
                  description: 'By label, number or range: {"2:3": "heading", "Note": "ignore"}.'
                header_row:
                  type: string
                  examples: ['']
                  description: The row of headings, from 1. 0 if there is none.
                ignore_rows:
                  type: string
                  examples: ['']
                  description: Rows to leave out.
                values:
                  type: string
                  examples: ['']
                  description: 'What words mean: a weight, or null for no edge. The key "" is a blank.'
                cells:
                  type: string
                  examples: ['']
                  description: Whether a wide table's cells list sessions of their column's day.
                  enum: [sessions, words]
                marks:
                  type: string
                  examples: ['']
                  description: Whether an entry says can or cannot.
                  enum: [can, cannot]
                blanks:
                  type: string
                  examples: ['']
                  description: 'What a blank bound means: {"left_max": "unlimited"}.'
                most_urgent:
                  type: string
                  examples: ['']
                  description: Which priority comes first.
                  enum: [highest, lowest]
                hidden:
                  type: string
                  examples: ['']
                  description: For a workbook's hidden rows and columns.
                  enum: [use, ignore]
                struck:
                  type: string
                  examples: ['']
                  description: For cells that are struck through.
                  enum: [use, ignore]
                choice_ranks:
                  type: string
                  examples: ['']
                  description: What gives a choice its rank, where headings repeat a number.
                  enum: [headings, columns]
                labels:
                  type: string
                  examples: ['']
                  description: For labels that are almost the same.
                  enum: [exact, merge]
                repeated_labels:
                  type: string
                  examples: ['']
                  description: For a label, or a long table's pair, that comes again.
                  enum: [refuse, merge, number, latest]
                decimal:
                  type: string
                  examples: ['']
                  description: The decimal mark, which settles what 1,200 is.
                  enum: [point, comma]
                delimiter:
                  type: string
                  examples: ['']
                  description: A mark, or one of tab, space, comma, semicolon, pipe.
                choice_separator:
                  type: string
                  examples: ['']
                  description: What stands between choices in one cell.
                encoding:
                  type: string
                  examples: ['']
                  description: Of a text that is not Unicode, such as windows-1251.
                date_order:
                  type: string
                  examples: ['']
                  description: Which settles what 03/04/2027 is.
                  enum: [day-first, month-first]
                weekdays:
                  type: string
                  examples: ['']
                  description: For one that comes again with no date.
                  enum: [next-week, same-week]
                label_times:
                  type: string
                  examples: ['']
                  description: Whether hours in labels, such as Mon 9-17, are times.
                  enum: [use, ignore]
                hours:
                  type: string
                  examples: ['']
                  description: 'Those that labels like Mon Early lack: {"Early": "7am-3pm"}.'
                max_per_day:
                  type: string
                  examples: ['']
                  description: The most partners on one day, if labels tell days.
                periods:
                  type: string
                  examples: ['']
                  description: How to count the weeks of a bound such as Max per week, if at all.
                  enum: [calendar, from-start, whole]
                left_options:
                  type: string
                  examples: ['']
                  description: These options, for the table left.
                right_options:
                  type: string
                  examples: ['']
                  description: Likewise, for the table right.
                nouns:
                  type: string
                  examples: ['']
                  description: 'What sentences call a left and a right vertex: person,shift.'
                echo:
                  type: string
                  examples: ['']
                  description: Give back the graph and the tables as read.
              required: [objective]
        description: 'JSON, or a form with a file as its part graph. A file can also be the whole body,
          with the form''s other fields as query parameters: text/csv, text/tab-separated-values, application/vnd.openxmlformats-officedocument.spreadsheetml.sheet,
          application/vnd.ms-excel, application/vnd.oasis.opendocument.spreadsheet, application/octet-stream.'
      responses:
        '200':
          description: The answer as a table.
          headers:
            Server-Timing:
              $ref: '#/components/headers/Server-Timing'
            X-Request-ID:
              $ref: '#/components/headers/X-Request-ID'
            Hallmatch-Status:
              $ref: '#/components/headers/Hallmatch-Status'
            Hallmatch-Verified:
              $ref: '#/components/headers/Hallmatch-Verified'
            Hallmatch-Warnings:
              $ref: '#/components/headers/Hallmatch-Warnings'
          content:
            text/csv:
              schema:
                type: string
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
        '400':
          $ref: '#/components/responses/Error400'
        '401':
          $ref: '#/components/responses/Error401'
        '408':
          $ref: '#/components/responses/Error408'
        '413':
          $ref: '#/components/responses/Error413'
        '415':
          $ref: '#/components/responses/Error415'
        '422':
          $ref: '#/components/responses/Error422'
        '500':
          $ref: '#/components/responses/Error500'
        '503':
          $ref: '#/components/responses/Error503'
      description: /v1/weighted-matching gives the same if Accept asks for CSV or xlsx.
  /v1/allocation:
    post:
      tags: [problems]
      operationId: allocation
      summary: Match many to many, with capacities, minimums, groups and goals, and prices as proof
      security:
      - {}
      - ApiKey: []
      parameters:
      - name: X-Request-ID
        in: header
        description: Comes back with the reply, and is in the log line.
        schema:
          type: string
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/AllocationRequest'
            examples:
              A rota that falls short:
                value:
                  adjacency:
                    ann: [mon am, mon pm, tue]
                    bo: [mon am, tue]
                    cy: [mon pm, tue]
                  left_max: 2
                  right_min:
                    mon am: 2
                    mon pm: 2
                    tue: 1
                  right_groups:
                    monday:
                      members: [mon am, mon pm]
                      max_each: 1
                  goals: [even-left]
              Times, rest and a first aider on every shift:
                value:
                  adjacency:
                    ann: [late, early]
                    bo: [late, early]
                    cy: [late, early]
                    di: [early]
                  left_max: 2
                  right_min: 2
                  right_times:
                    late: ['2027-03-01T14:00', '2027-03-01T22:00']
                    early: ['2027-03-02T06:00', '2027-03-02T14:00']
                  rest: 11
                  left_groups:
                    first aiders:
                      members: [ann, bo]
                      min_each: 1
                  goals: [even-left]
              Two reviewers for each paper:
                value:
                  matrix:
                  - [0.9, 0.1, 0.2]
                  - [0.8, 0.3, 0.1]
                  - [0.1, 0.2, 0.7]
                  - [0.2, 0.2, null]
                  left_max: 2
                  right_min: 2
                  goals: [max-weight, even-left]
              Depots and shops:
                value:
                  matrix:
                  - [4, 6, 9]
                  - [7, 3, 5]
                  left_max: [300, 450]
                  right_min: [200, 250, 300]
                  pair_max: unlimited
                  goals: [min-weight]
          multipart/form-data:
            schema:
              type: object
              properties:
                graph:
                  type: string
                  format: binary
                  description: CSV, xlsx, xls, ods, Matrix Market, npy or JSON. Or else needs or points
                    describe it.
                left:
                  type: string
                  format: binary
                  description: A table of labels, and perhaps min, max and group.
                right:
                  type: string
                  format: binary
                  description: A table of labels, and perhaps min, max and group.
                left_column:
                  type: string
                  examples: ['']
                  description: The column, or the key of edges that are objects, with the left labels.
                right_column:
                  type: string
                  examples: ['']
                  description: The column, or the key of edges that are objects, with the right labels.
                weight_column:
                  type: string
                  examples: ['']
                  description: The column, or the key of edges that are objects, with the weights.
                ignore_columns:
                  type: string
                  examples: ['']
                  description: Columns or keys to leave out.
                time_limit:
                  type: string
                  examples: ['']
                  description: Seconds of solving. Can only lower the service's limit.
                proof:
                  type: string
                  examples: ['']
                  description: false leaves the assignment, covers and potentials out of the reply, once
                    checked.
                strict:
                  type: string
                  examples: ['']
                  description: Refuse a request that would get a warning about its input.
                no_edge:
                  type: string
                  examples: ['']
                  description: Further weights that mean no edge, such as 0 or 999999. [] says that 0
                    is an edge.
                left_needs:
                  type: string
                  examples: ['']
                  description: 'In place of edges: what each left vertex needs, by label or in the order
                    of left.'
                right_offers:
                  type: string
                  examples: ['']
                  description: What each right vertex offers. There is an edge where all that is needed
                    is offered.
                left_points:
                  type: string
                  examples: ['']
                  description: 'In place of edges: each left vertex''s coordinates, by label or in the
                    order of left.'
                right_points:
                  type: string
                  examples: ['']
                  description: Each right vertex's coordinates. An edge's weight is the distance.
                metric:
                  type: string
                  examples: ['']
                  description: For points. The default is euclidean. haversine is in km, from [latitude,
                    longitude].
                  enum: [euclidean, manhattan, cosine, haversine]
                max_distance:
                  type: string
                  examples: ['']
                  description: 'For points: there is no edge beyond it.'
                left_min:
                  type: string
                  examples: ['']
                  description: 'The least load of a left vertex. One for all, an object by label, or a
                    list in the side''s order. Default: 0.'
                right_min:
                  type: string
                  examples: ['']
                  description: 'The least load of a right vertex. One for all, an object by label, or
                    a list in the side''s order. Default: 0.'
                left_max:
                  type: string
                  examples: ['']
                  description: 'The most. One for all, an object by label, or a list in the side''s order.
                    Default: the larger of 1 and the minimum.'
                right_max:
                  type: string
                  examples: ['']
                  description: 'The most. One for all, an object by label, or a list in the side''s order.
                    Default: the larger of 1 and the minimum.'
                left_groups:
                  type: string
                  examples: ['']
                  description: Groups of left vertices by name. They may overlap.
                right_groups:
                  type: string
                  examples: ['']
                  description: Groups of right vertices by name. They may overlap.
                left_times:
                  type: string
                  examples: ['']
                  description: '[start, end] by label, as numbers or ISO 8601 date-times, or null for
                    none. No right vertex gets two that overlap, or one twice.'
                right_times:
                  type: string
                  examples: ['']
                  description: '[start, end] by label, as numbers or ISO 8601 date-times, or null for
                    none. No left vertex gets two that overlap, or one twice.'
                left_sizes:
                  type: string
                  examples: ['']
                  description: What a left vertex adds to its partner's load, such as its hours. null
                    is 1. right_min and right_max are then in that unit, with up to three decimals.
                right_sizes:
                  type: string
                  examples: ['']
                  description: What a right vertex adds to its partner's load, such as its hours. null
                    is 1. left_min and left_max are then in that unit, with up to three decimals.
                left_optional:
                  type: string
                  examples: ['']
                  description: true, or a list of left vertices. Each has a load of 0 or at least its
                    minimum, and is short of nothing if it is closed.
                right_optional:
                  type: string
                  examples: ['']
                  description: true, or a list of right vertices. Each has a load of 0 or at least its
                    minimum, and is short of nothing if it is closed.
                left_shares:
                  type: string
                  examples: ['']
                  description: 'For even-left: loads are in proportion to these, such as contract hours.
                    Every vertex needs one, above 0.'
                right_shares:
                  type: string
                  examples: ['']
                  description: 'For even-right: loads are in proportion to these, such as contract hours.
                    Every vertex needs one, above 0.'
                left_history:
                  type: string
                  examples: ['']
                  description: 'For even-left: the load that each has carried already. Every vertex needs
                    one.'
                right_history:
                  type: string
                  examples: ['']
                  description: 'For even-right: the load that each has carried already. Every vertex needs
                    one.'
                left_priority:
                  type: string
                  examples: ['']
                  description: 'For left-priority: what each unit of a vertex''s load is worth. Higher
                    ones are served first. Default: 0.'
                right_priority:
                  type: string
                  examples: ['']
                  description: 'For right-priority: what each unit of a vertex''s load is worth. Higher
                    ones are served first. Default: 0.'
                rest:
                  type: string
                  examples: ['']
                  description: 'What must pass after the end of a time: one number, or an object by label.
                    It is in the times'' unit, or in hours for date-times.'
                pair_max:
                  type: string
                  examples: ['']
                  description: The most that one edge carries.
                pinned:
                  type: string
                  examples: ['']
                  description: '[left, right] or [left, right, amount]: the least that these edges carry.'
                forbidden:
                  type: string
                  examples: ['']
                  description: '[left, right]: edges to take out of the graph.'
                goals:
                  type: string
                  examples: ['']
                  description: 'What to optimize, in order of priority, after the minimums. Default: ["most"].
                    Where no minimum is stated and the first goal would prefer nothing, most comes first.
                    even-left:NAME evens out what the left vertices get from the right group NAME.'
                previous:
                  type: string
                  examples: ['']
                  description: An earlier allocation or matching to stay close to. It may name what is
                    gone. Unless keep is a goal, it is added as the last one. With a pair_max of 1, each
                    row is one pair.
                explain:
                  type: string
                  examples: ['']
                  description: 'Up to 20 of [left, right]: why the answer has each pair, or lacks it.'
                seed:
                  type: string
                  examples: ['']
                  description: Draws lots among equally good answers, with the last goal lottery. A vertex's
                    ticket is the SHA-256 of SEED:LABEL, and the lower ticket is served first.
                layout:
                  type: string
                  examples: ['']
                  description: Told from the table where only one fits.
                  enum: [wide, long, choices]
                sheet:
                  type: string
                  examples: ['']
                  description: Needed if several sheets of a workbook hold data.
                column_roles:
                  type: string
                  examples: ['']
                  description: 'By heading, letter or range: {"A:B": "left", "Most": "left_max"}.'
                row_roles:
                  type: string
                  examples: ['']
                  description: 'By label, number or range: {"2:3": "heading", "Note": "ignore"}.'
                header_row:
                  type: string
                  examples: ['']
                  description: The row of headings, from 1. 0 if there is none.
                ignore_rows:
                  type: string
                  examples: ['']
                  description: Rows to leave out.
                values:
                  type: string
                  examples: ['']
                  description: 'What words mean: a weight, or null for no edge. The key "" is a blank.'
                cells:
                  type: string
                  examples: ['']
                  description: Whether a wide table's cells list sessions of their column's day.
                  enum: [sessions, words]
                marks:
                  type: string
                  examples: ['']
                  description: Whether an entry says can or cannot.
                  enum: [can, cannot]
                blanks:
                  type: string
                  examples: ['']
                  description: 'What a blank bound means: {"left_max": "unlimited"}.'
                most_urgent:
                  type: string
                  examples: ['']
                  description: Which priority comes first.
                  enum: [highest, lowest]
                hidden:
                  type: string
                  examples: ['']
                  description: For a workbook's hidden rows and columns.
                  enum: [use, ignore]
                struck:
                  type: string
                  examples: ['']
                  description: For cells that are struck through.
                  enum: [use, ignore]
                choice_ranks:
                  type: string
                  examples: ['']
                  description: What gives a choice its rank, where headings repeat a number.
                  enum: [headings, columns]
                labels:
                  type: string
                  examples: ['']
                  description: For labels that are almost the same.
                  enum: [exact, merge]
                repeated_labels:
                  type: string
                  examples: ['']
                  description: For a label, or a long table's pair, that comes again.
                  enum: [refuse, merge, number, latest]
                decimal:
                  type: string
                  examples: ['']
                  description: The decimal mark, which settles what 1,200 is.
                  enum: [point, comma]
                delimiter:
                  type: string
                  examples: ['']
                  description: A mark, or one of tab, space, comma, semicolon, pipe.
                choice_separator:
                  type: string
                  examples: ['']
                  description: What stands between choices in one cell.
                encoding:
                  type: string
                  examples: ['']
                  description: Of a text that is not Unicode, such as windows-1251.
                date_order:
                  type: string
                  examples: ['']
                  description: Which settles what 03/04/2027 is.
                  enum: [day-first, month-first]
                weekdays:
                  type: string
                  examples: ['']
                  description: For one that comes again with no date.
                  enum: [next-week, same-week]
                label_times:
                  type: string
                  examples: ['']
                  description: Whether hours in labels, such as Mon 9-17, are times.
                  enum: [use, ignore]
                hours:
                  type: string
                  examples: ['']
                  description: 'Those that labels like Mon Early lack: {"Early": "7am-3pm"}.'
                max_per_day:
                  type: string
                  examples: ['']
                  description: The most partners on one day, if labels tell days.
                periods:
                  type: string
                  examples: ['']
                  description: How to count the weeks of a bound such as Max per week, if at all.
                  enum: [calendar, from-start, whole]
                left_options:
                  type: string
                  examples: ['']
                  description: These options, for the table left.
                right_options:
                  type: string
                  examples: ['']
                  description: Likewise, for the table right.
                nouns:
                  type: string
                  examples: ['']
                  description: 'What sentences call a left and a right vertex: person,shift.'
                echo:
                  type: string
                  examples: ['']
                  description: Give back the graph and the tables as read.
              required: []
        description: 'JSON, or a form with a file as its part graph. A file can also be the whole body,
          with the form''s other fields as query parameters: text/csv, text/tab-separated-values, application/vnd.openxmlformats-officedocument.spreadsheetml.sheet,
          application/vnd.ms-excel, application/vnd.oasis.opendocument.spreadsheet, application/octet-stream.'
      responses:
        '200':
          description: The answer.
          headers:
            Server-Timing:
              $ref: '#/components/headers/Server-Timing'
            X-Request-ID:
              $ref: '#/components/headers/X-Request-ID'
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/AllocationAnswer'
        '400':
          $ref: '#/components/responses/Error400'
        '401':
          $ref: '#/components/responses/Error401'
        '408':
          $ref: '#/components/responses/Error408'
        '413':
          $ref: '#/components/responses/Error413'
        '415':
          $ref: '#/components/responses/Error415'
        '422':
          $ref: '#/components/responses/Error422'
        '500':
          $ref: '#/components/responses/Error500'
        '503':
          $ref: '#/components/responses/Error503'
  /v1/allocation/table:
    post:
      tags: [tables]
      operationId: allocation_table
      summary: The answer of /v1/allocation, as a table or a report
      security:
      - {}
      - ApiKey: []
      parameters:
      - name: X-Request-ID
        in: header
        description: Comes back with the reply, and is in the log line.
        schema:
          type: string
      - name: view
        in: query
        description: report makes a table answer one for people. The default has a row for each pair.
          It may be a field of the form too.
        schema:
          type: string
          enum: [rows, report]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/AllocationRequest'
            examples:
              A rota that falls short:
                value:
                  adjacency:
                    ann: [mon am, mon pm, tue]
                    bo: [mon am, tue]
                    cy: [mon pm, tue]
                  left_max: 2
                  right_min:
                    mon am: 2
                    mon pm: 2
                    tue: 1
                  right_groups:
                    monday:
                      members: [mon am, mon pm]
                      max_each: 1
                  goals: [even-left]
              Times, rest and a first aider on every shift:
                value:
                  adjacency:
                    ann: [late, early]
                    bo: [late, early]
                    cy: [late, early]
                    di: [early]
                  left_max: 2
                  right_min: 2
                  right_times:
                    late: ['2027-03-01T14:00', '2027-03-01T22:00']
                    early: ['2027-03-02T06:00', '2027-03-02T14:00']
                  rest: 11
                  left_groups:
                    first aiders:
                      members: [ann, bo]
                      min_each: 1
                  goals: [even-left]
              Two reviewers for each paper:
                value:
                  matrix:
                  - [0.9, 0.1, 0.2]
                  - [0.8, 0.3, 0.1]
                  - [0.1, 0.2, 0.7]
                  - [0.2, 0.2, null]
                  left_max: 2
                  right_min: 2
                  goals: [max-weight, even-left]
              Depots and shops:
                value:
                  matrix:
                  - [4, 6, 9]
                  - [7, 3, 5]
                  left_max: [300, 450]
                  right_min: [200, 250, 300]
                  pair_max: unlimited
                  goals: [min-weight]
          multipart/form-data:
            schema:
              type: object
              properties:
                graph:
                  type: string
                  format: binary
                  description: CSV, xlsx, xls, ods, Matrix Market, npy or JSON. Or else needs or points
                    describe it.
                left:
                  type: string
                  format: binary
                  description: A table of labels, and perhaps min, max and group.
                right:
                  type: string
                  format: binary
                  description: A table of labels, and perhaps min, max and group.
                left_column:
                  type: string
                  examples: ['']
                  description: The column, or the key of edges that are objects, with the left labels.
                right_column:
                  type: string
                  examples: ['']
                  description: The column, or the key of edges that are objects, with the right labels.
                weight_column:
                  type: string
                  examples: ['']
                  description: The column, or the key of edges that are objects, with the weights.
                ignore_columns:
                  type: string
                  examples: ['']
                  description: Columns or keys to leave out.
                time_limit:
                  type: string
                  examples: ['']
                  description: Seconds of solving. Can only lower the service's limit.
                proof:
                  type: string
                  examples: ['']
                  description: false leaves the assignment, covers and potentials out of the reply, once
                    checked.
                strict:
                  type: string
                  examples: ['']
                  description: Refuse a request that would get a warning about its input.
                no_edge:
                  type: string
                  examples: ['']
                  description: Further weights that mean no edge, such as 0 or 999999. [] says that 0
                    is an edge.
                left_needs:
                  type: string
                  examples: ['']
                  description: 'In place of edges: what each left vertex needs, by label or in the order
                    of left.'
                right_offers:
                  type: string
                  examples: ['']
                  description: What each right vertex offers. There is an edge where all that is needed
                    is offered.
                left_points:
                  type: string
                  examples: ['']
                  description: 'In place of edges: each left vertex''s coordinates, by label or in the
                    order of left.'
                right_points:
                  type: string
                  examples: ['']
                  description: Each right vertex's coordinates. An edge's weight is the distance.
                metric:
                  type: string
                  examples: ['']
                  description: For points. The default is euclidean. haversine is in km, from [latitude,
                    longitude].
                  enum: [euclidean, manhattan, cosine, haversine]
                max_distance:
                  type: string
                  examples: ['']
                  description: 'For points: there is no edge beyond it.'
                left_min:
                  type: string
                  examples: ['']
                  description: 'The least load of a left vertex. One for all, an object by label, or a
                    list in the side''s order. Default: 0.'
                right_min:
                  type: string
                  examples: ['']
                  description: 'The least load of a right vertex. One for all, an object by label, or
                    a list in the side''s order. Default: 0.'
                left_max:
                  type: string
                  examples: ['']
                  description: 'The most. One for all, an object by label, or a list in the side''s order.
                    Default: the larger of 1 and the minimum.'
                right_max:
                  type: string
                  examples: ['']
                  description: 'The most. One for all, an object by label, or a list in the side''s order.
                    Default: the larger of 1 and the minimum.'
                left_groups:
                  type: string
                  examples: ['']
                  description: Groups of left vertices by name. They may overlap.
                right_groups:
                  type: string
                  examples: ['']
                  description: Groups of right vertices by name. They may overlap.
                left_times:
                  type: string
                  examples: ['']
                  description: '[start, end] by label, as numbers or ISO 8601 date-times, or null for
                    none. No right vertex gets two that overlap, or one twice.'
                right_times:
                  type: string
                  examples: ['']
                  description: '[start, end] by label, as numbers or ISO 8601 date-times, or null for
                    none. No left vertex gets two that overlap, or one twice.'
                left_sizes:
                  type: string
                  examples: ['']
                  description: What a left vertex adds to its partner's load, such as its hours. null
                    is 1. right_min and right_max are then in that unit, with up to three decimals.
                right_sizes:
                  type: string
                  examples: ['']
                  description: What a right vertex adds to its partner's load, such as its hours. null
                    is 1. left_min and left_max are then in that unit, with up to three decimals.
                left_optional:
                  type: string
                  examples: ['']
                  description: true, or a list of left vertices. Each has a load of 0 or at least its
                    minimum, and is short of nothing if it is closed.
                right_optional:
                  type: string
                  examples: ['']
                  description: true, or a list of right vertices. Each has a load of 0 or at least its
                    minimum, and is short of nothing if it is closed.
                left_shares:
                  type: string
                  examples: ['']
                  description: 'For even-left: loads are in proportion to these, such as contract hours.
                    Every vertex needs one, above 0.'
                right_shares:
                  type: string
                  examples: ['']
                  description: 'For even-right: loads are in proportion to these, such as contract hours.
                    Every vertex needs one, above 0.'
                left_history:
                  type: string
                  examples: ['']
                  description: 'For even-left: the load that each has carried already. Every vertex needs
                    one.'
                right_history:
                  type: string
                  examples: ['']
                  description: 'For even-right: the load that each has carried already. Every vertex needs
                    one.'
                left_priority:
                  type: string
                  examples: ['']
                  description: 'For left-priority: what each unit of a vertex''s load is worth. Higher
                    ones are served first. Default: 0.'
                right_priority:
                  type: string
                  examples: ['']
                  description: 'For right-priority: what each unit of a vertex''s load is worth. Higher
                    ones are served first. Default: 0.'
                rest:
                  type: string
                  examples: ['']
                  description: 'What must pass after the end of a time: one number, or an object by label.
                    It is in the times'' unit, or in hours for date-times.'
                pair_max:
                  type: string
                  examples: ['']
                  description: The most that one edge carries.
                pinned:
                  type: string
                  examples: ['']
                  description: '[left, right] or [left, right, amount]: the least that these edges carry.'
                forbidden:
                  type: string
                  examples: ['']
                  description: '[left, right]: edges to take out of the graph.'
                goals:
                  type: string
                  examples: ['']
                  description: 'What to optimize, in order of priority, after the minimums. Default: ["most"].
                    Where no minimum is stated and the first goal would prefer nothing, most comes first.
                    even-left:NAME evens out what the left vertices get from the right group NAME.'
                previous:
                  type: string
                  examples: ['']
                  description: An earlier allocation or matching to stay close to. It may name what is
                    gone. Unless keep is a goal, it is added as the last one. With a pair_max of 1, each
                    row is one pair.
                explain:
                  type: string
                  examples: ['']
                  description: 'Up to 20 of [left, right]: why the answer has each pair, or lacks it.'
                seed:
                  type: string
                  examples: ['']
                  description: Draws lots among equally good answers, with the last goal lottery. A vertex's
                    ticket is the SHA-256 of SEED:LABEL, and the lower ticket is served first.
                layout:
                  type: string
                  examples: ['']
                  description: Told from the table where only one fits.
                  enum: [wide, long, choices]
                sheet:
                  type: string
                  examples: ['']
                  description: Needed if several sheets of a workbook hold data.
                column_roles:
                  type: string
                  examples: ['']
                  description: 'By heading, letter or range: {"A:B": "left", "Most": "left_max"}.'
                row_roles:
                  type: string
                  examples: ['']
                  description: 'By label, number or range: {"2:3": "heading", "Note": "ignore"}.'
                header_row:
                  type: string
                  examples: ['']
                  description: The row of headings, from 1. 0 if there is none.
                ignore_rows:
                  type: string
                  examples: ['']
                  description: Rows to leave out.
                values:
                  type: string
                  examples: ['']
                  description: 'What words mean: a weight, or null for no edge. The key "" is a blank.'
                cells:
                  type: string
                  examples: ['']
                  description: Whether a wide table's cells list sessions of their column's day.
                  enum: [sessions, words]
                marks:
                  type: string
                  examples: ['']
                  description: Whether an entry says can or cannot.
                  enum: [can, cannot]
                blanks:
                  type: string
                  examples: ['']
                  description: 'What a blank bound means: {"left_max": "unlimited"}.'
                most_urgent:
                  type: string
                  examples: ['']
                  description: Which priority comes first.
                  enum: [highest, lowest]
                hidden:
                  type: string
                  examples: ['']
                  description: For a workbook's hidden rows and columns.
                  enum: [use, ignore]
                struck:
                  type: string
                  examples: ['']
                  description: For cells that are struck through.
                  enum: [use, ignore]
                choice_ranks:
                  type: string
                  examples: ['']
                  description: What gives a choice its rank, where headings repeat a number.
                  enum: [headings, columns]
                labels:
                  type: string
                  examples: ['']
                  description: For labels that are almost the same.
                  enum: [exact, merge]
                repeated_labels:
                  type: string
                  examples: ['']
                  description: For a label, or a long table's pair, that comes again.
                  enum: [refuse, merge, number, latest]
                decimal:
                  type: string
                  examples: ['']
                  description: The decimal mark, which settles what 1,200 is.
                  enum: [point, comma]
                delimiter:
                  type: string
                  examples: ['']
                  description: A mark, or one of tab, space, comma, semicolon, pipe.
                choice_separator:
                  type: string
                  examples: ['']
                  description: What stands between choices in one cell.
                encoding:
                  type: string
                  examples: ['']
                  description: Of a text that is not Unicode, such as windows-1251.
                date_order:
                  type: string
                  examples: ['']
                  description: Which settles what 03/04/2027 is.
                  enum: [day-first, month-first]
                weekdays:
                  type: string
                  examples: ['']
                  description: For one that comes again with no date.
                  enum: [next-week, same-week]
                label_times:
                  type: string
                  examples: ['']
                  description: Whether hours in labels, such as Mon 9-17, are times.
                  enum: [use, ignore]
                hours:
                  type: string
                  examples: ['']
                  description: 'Those that labels like Mon Early lack: {"Early": "7am-3pm"}.'
                max_per_day:
                  type: string
                  examples: ['']
                  description: The most partners on one day, if labels tell days.
                periods:
                  type: string
                  examples: ['']
                  description: How to count the weeks of a bound such as Max per week, if at all.
                  enum: [calendar, from-start, whole]
                left_options:
                  type: string
                  examples: ['']
                  description: These options, for the table left.
                right_options:
                  type: string
                  examples: ['']
                  description: Likewise, for the table right.
                nouns:
                  type: string
                  examples: ['']
                  description: 'What sentences call a left and a right vertex: person,shift.'
                echo:
                  type: string
                  examples: ['']
                  description: Give back the graph and the tables as read.
                answer:
                  type: string
                  format: binary
                  description: A JSON answer to this request. It is checked and written, and nothing is
                    solved.
              required: []
        description: 'JSON, or a form with a file as its part graph. A file can also be the whole body,
          with the form''s other fields as query parameters: text/csv, text/tab-separated-values, application/vnd.openxmlformats-officedocument.spreadsheetml.sheet,
          application/vnd.ms-excel, application/vnd.oasis.opendocument.spreadsheet, application/octet-stream.'
      responses:
        '200':
          description: The answer as a table.
          headers:
            Server-Timing:
              $ref: '#/components/headers/Server-Timing'
            X-Request-ID:
              $ref: '#/components/headers/X-Request-ID'
            Hallmatch-Status:
              $ref: '#/components/headers/Hallmatch-Status'
            Hallmatch-Verified:
              $ref: '#/components/headers/Hallmatch-Verified'
            Hallmatch-Warnings:
              $ref: '#/components/headers/Hallmatch-Warnings'
          content:
            text/csv:
              schema:
                type: string
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
        '400':
          $ref: '#/components/responses/Error400'
        '401':
          $ref: '#/components/responses/Error401'
        '408':
          $ref: '#/components/responses/Error408'
        '413':
          $ref: '#/components/responses/Error413'
        '415':
          $ref: '#/components/responses/Error415'
        '422':
          $ref: '#/components/responses/Error422'
        '500':
          $ref: '#/components/responses/Error500'
        '503':
          $ref: '#/components/responses/Error503'
      description: /v1/allocation gives the same if Accept asks for CSV or xlsx.
  /v1/stable-matching:
    post:
      tags: [problems]
      operationId: stable_matching
      summary: Match by both sides' preferences, so that no two would rather have each other
      security:
      - {}
      - ApiKey: []
      parameters:
      - name: X-Request-ID
        in: header
        description: Comes back with the reply, and is in the log line.
        schema:
          type: string
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/StableRequest'
            examples:
              Two residents, two hospitals and a tie:
                value:
                  left_preferences:
                    ann: [city, mercy]
                    bo: [city]
                  right_preferences:
                    city:
                    - [ann, bo]
                    mercy: [ann]
                  right_max:
                    city: 1
                    mercy: 2
                  seed: spring 2027
          multipart/form-data:
            schema:
              type: object
              properties:
                graph:
                  type: string
                  format: binary
                  description: CSV, xlsx, xls, ods, Matrix Market, npy or JSON. Or else needs or points
                    describe it.
                left:
                  type: string
                  format: binary
                  description: A table of labels, and perhaps min, max and group.
                right:
                  type: string
                  format: binary
                  description: A table of labels, and perhaps min, max and group.
                time_limit:
                  type: string
                  examples: ['']
                  description: Seconds of solving. Can only lower the service's limit.
                proof:
                  type: string
                  examples: ['']
                  description: false leaves the assignment, covers and potentials out of the reply, once
                    checked.
                strict:
                  type: string
                  examples: ['']
                  description: Refuse a request that would get a warning about its input.
                right_preferences:
                  type: string
                  examples: ['']
                  description: Likewise. Without it, each right vertex takes all who name it, tied.
                right_max:
                  type: string
                  examples: ['']
                  description: The places of every right vertex, or of some by label. The default is 1.
                favor:
                  type: string
                  examples: ['']
                  description: The side whose best stable matching is wanted.
                  enum: [left, right]
                seed:
                  type: string
                  examples: ['']
                  description: 'Breaks every tie by ticket: the lower SHA-256 of SEED:LABEL.'
                left_column:
                  type: string
                  examples: ['']
                  description: The column, or the key of edges that are objects, with the left labels.
                right_column:
                  type: string
                  examples: ['']
                  description: The column, or the key of edges that are objects, with the right labels.
                weight_column:
                  type: string
                  examples: ['']
                  description: The column, or the key of edges that are objects, with the weights.
                ignore_columns:
                  type: string
                  examples: ['']
                  description: Columns or keys to leave out.
                layout:
                  type: string
                  examples: ['']
                  description: Told from the table where only one fits.
                  enum: [wide, long, choices]
                sheet:
                  type: string
                  examples: ['']
                  description: Needed if several sheets of a workbook hold data.
                column_roles:
                  type: string
                  examples: ['']
                  description: 'By heading, letter or range: {"A:B": "left", "Most": "left_max"}.'
                row_roles:
                  type: string
                  examples: ['']
                  description: 'By label, number or range: {"2:3": "heading", "Note": "ignore"}.'
                header_row:
                  type: string
                  examples: ['']
                  description: The row of headings, from 1. 0 if there is none.
                ignore_rows:
                  type: string
                  examples: ['']
                  description: Rows to leave out.
                values:
                  type: string
                  examples: ['']
                  description: 'What words mean: a weight, or null for no edge. The key "" is a blank.'
                cells:
                  type: string
                  examples: ['']
                  description: Whether a wide table's cells list sessions of their column's day.
                  enum: [sessions, words]
                marks:
                  type: string
                  examples: ['']
                  description: Whether an entry says can or cannot.
                  enum: [can, cannot]
                blanks:
                  type: string
                  examples: ['']
                  description: 'What a blank bound means: {"left_max": "unlimited"}.'
                most_urgent:
                  type: string
                  examples: ['']
                  description: Which priority comes first.
                  enum: [highest, lowest]
                hidden:
                  type: string
                  examples: ['']
                  description: For a workbook's hidden rows and columns.
                  enum: [use, ignore]
                struck:
                  type: string
                  examples: ['']
                  description: For cells that are struck through.
                  enum: [use, ignore]
                choice_ranks:
                  type: string
                  examples: ['']
                  description: What gives a choice its rank, where headings repeat a number.
                  enum: [headings, columns]
                labels:
                  type: string
                  examples: ['']
                  description: For labels that are almost the same.
                  enum: [exact, merge]
                repeated_labels:
                  type: string
                  examples: ['']
                  description: For a label, or a long table's pair, that comes again.
                  enum: [refuse, merge, number, latest]
                decimal:
                  type: string
                  examples: ['']
                  description: The decimal mark, which settles what 1,200 is.
                  enum: [point, comma]
                delimiter:
                  type: string
                  examples: ['']
                  description: A mark, or one of tab, space, comma, semicolon, pipe.
                choice_separator:
                  type: string
                  examples: ['']
                  description: What stands between choices in one cell.
                encoding:
                  type: string
                  examples: ['']
                  description: Of a text that is not Unicode, such as windows-1251.
                date_order:
                  type: string
                  examples: ['']
                  description: Which settles what 03/04/2027 is.
                  enum: [day-first, month-first]
                weekdays:
                  type: string
                  examples: ['']
                  description: For one that comes again with no date.
                  enum: [next-week, same-week]
                label_times:
                  type: string
                  examples: ['']
                  description: Whether hours in labels, such as Mon 9-17, are times.
                  enum: [use, ignore]
                hours:
                  type: string
                  examples: ['']
                  description: 'Those that labels like Mon Early lack: {"Early": "7am-3pm"}.'
                max_per_day:
                  type: string
                  examples: ['']
                  description: The most partners on one day, if labels tell days.
                periods:
                  type: string
                  examples: ['']
                  description: How to count the weeks of a bound such as Max per week, if at all.
                  enum: [calendar, from-start, whole]
                left_options:
                  type: string
                  examples: ['']
                  description: These options, for the table left.
                right_options:
                  type: string
                  examples: ['']
                  description: Likewise, for the table right.
                nouns:
                  type: string
                  examples: ['']
                  description: 'What sentences call a left and a right vertex: person,shift.'
                echo:
                  type: string
                  examples: ['']
                  description: Give back the graph and the tables as read.
              required: [graph]
        description: 'JSON, or a form with a file as its part graph. A file can also be the whole body,
          with the form''s other fields as query parameters: text/csv, text/tab-separated-values, application/vnd.openxmlformats-officedocument.spreadsheetml.sheet,
          application/vnd.ms-excel, application/vnd.oasis.opendocument.spreadsheet, application/octet-stream.'
      responses:
        '200':
          description: The answer.
          headers:
            Server-Timing:
              $ref: '#/components/headers/Server-Timing'
            X-Request-ID:
              $ref: '#/components/headers/X-Request-ID'
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/StableMatchingAnswer'
        '400':
          $ref: '#/components/responses/Error400'
        '401':
          $ref: '#/components/responses/Error401'
        '408':
          $ref: '#/components/responses/Error408'
        '413':
          $ref: '#/components/responses/Error413'
        '415':
          $ref: '#/components/responses/Error415'
        '422':
          $ref: '#/components/responses/Error422'
        '500':
          $ref: '#/components/responses/Error500'
        '503':
          $ref: '#/components/responses/Error503'
  /v1/stable-matching/table:
    post:
      tags: [tables]
      operationId: stable_matching_table
      summary: The answer of /v1/stable-matching, as a table or a report
      security:
      - {}
      - ApiKey: []
      parameters:
      - name: X-Request-ID
        in: header
        description: Comes back with the reply, and is in the log line.
        schema:
          type: string
      - name: view
        in: query
        description: report makes a table answer one for people. The default has a row for each pair.
          It may be a field of the form too.
        schema:
          type: string
          enum: [rows, report]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/StableRequest'
            examples:
              Two residents, two hospitals and a tie:
                value:
                  left_preferences:
                    ann: [city, mercy]
                    bo: [city]
                  right_preferences:
                    city:
                    - [ann, bo]
                    mercy: [ann]
                  right_max:
                    city: 1
                    mercy: 2
                  seed: spring 2027
          multipart/form-data:
            schema:
              type: object
              properties:
                graph:
                  type: string
                  format: binary
                  description: CSV, xlsx, xls, ods, Matrix Market, npy or JSON. Or else needs or points
                    describe it.
                left:
                  type: string
                  format: binary
                  description: A table of labels, and perhaps min, max and group.
                right:
                  type: string
                  format: binary
                  description: A table of labels, and perhaps min, max and group.
                time_limit:
                  type: string
                  examples: ['']
                  description: Seconds of solving. Can only lower the service's limit.
                proof:
                  type: string
                  examples: ['']
                  description: false leaves the assignment, covers and potentials out of the reply, once
                    checked.
                strict:
                  type: string
                  examples: ['']
                  description: Refuse a request that would get a warning about its input.
                right_preferences:
                  type: string
                  examples: ['']
                  description: Likewise. Without it, each right vertex takes all who name it, tied.
                right_max:
                  type: string
                  examples: ['']
                  description: The places of every right vertex, or of some by label. The default is 1.
                favor:
                  type: string
                  examples: ['']
                  description: The side whose best stable matching is wanted.
                  enum: [left, right]
                seed:
                  type: string
                  examples: ['']
                  description: 'Breaks every tie by ticket: the lower SHA-256 of SEED:LABEL.'
                left_column:
                  type: string
                  examples: ['']
                  description: The column, or the key of edges that are objects, with the left labels.
                right_column:
                  type: string
                  examples: ['']
                  description: The column, or the key of edges that are objects, with the right labels.
                weight_column:
                  type: string
                  examples: ['']
                  description: The column, or the key of edges that are objects, with the weights.
                ignore_columns:
                  type: string
                  examples: ['']
                  description: Columns or keys to leave out.
                layout:
                  type: string
                  examples: ['']
                  description: Told from the table where only one fits.
                  enum: [wide, long, choices]
                sheet:
                  type: string
                  examples: ['']
                  description: Needed if several sheets of a workbook hold data.
                column_roles:
                  type: string
                  examples: ['']
                  description: 'By heading, letter or range: {"A:B": "left", "Most": "left_max"}.'
                row_roles:
                  type: string
                  examples: ['']
                  description: 'By label, number or range: {"2:3": "heading", "Note": "ignore"}.'
                header_row:
                  type: string
                  examples: ['']
                  description: The row of headings, from 1. 0 if there is none.
                ignore_rows:
                  type: string
                  examples: ['']
                  description: Rows to leave out.
                values:
                  type: string
                  examples: ['']
                  description: 'What words mean: a weight, or null for no edge. The key "" is a blank.'
                cells:
                  type: string
                  examples: ['']
                  description: Whether a wide table's cells list sessions of their column's day.
                  enum: [sessions, words]
                marks:
                  type: string
                  examples: ['']
                  description: Whether an entry says can or cannot.
                  enum: [can, cannot]
                blanks:
                  type: string
                  examples: ['']
                  description: 'What a blank bound means: {"left_max": "unlimited"}.'
                most_urgent:
                  type: string
                  examples: ['']
                  description: Which priority comes first.
                  enum: [highest, lowest]
                hidden:
                  type: string
                  examples: ['']
                  description: For a workbook's hidden rows and columns.
                  enum: [use, ignore]
                struck:
                  type: string
                  examples: ['']
                  description: For cells that are struck through.
                  enum: [use, ignore]
                choice_ranks:
                  type: string
                  examples: ['']
                  description: What gives a choice its rank, where headings repeat a number.
                  enum: [headings, columns]
                labels:
                  type: string
                  examples: ['']
                  description: For labels that are almost the same.
                  enum: [exact, merge]
                repeated_labels:
                  type: string
                  examples: ['']
                  description: For a label, or a long table's pair, that comes again.
                  enum: [refuse, merge, number, latest]
                decimal:
                  type: string
                  examples: ['']
                  description: The decimal mark, which settles what 1,200 is.
                  enum: [point, comma]
                delimiter:
                  type: string
                  examples: ['']
                  description: A mark, or one of tab, space, comma, semicolon, pipe.
                choice_separator:
                  type: string
                  examples: ['']
                  description: What stands between choices in one cell.
                encoding:
                  type: string
                  examples: ['']
                  description: Of a text that is not Unicode, such as windows-1251.
                date_order:
                  type: string
                  examples: ['']
                  description: Which settles what 03/04/2027 is.
                  enum: [day-first, month-first]
                weekdays:
                  type: string
                  examples: ['']
                  description: For one that comes again with no date.
                  enum: [next-week, same-week]
                label_times:
                  type: string
                  examples: ['']
                  description: Whether hours in labels, such as Mon 9-17, are times.
                  enum: [use, ignore]
                hours:
                  type: string
                  examples: ['']
                  description: 'Those that labels like Mon Early lack: {"Early": "7am-3pm"}.'
                max_per_day:
                  type: string
                  examples: ['']
                  description: The most partners on one day, if labels tell days.
                periods:
                  type: string
                  examples: ['']
                  description: How to count the weeks of a bound such as Max per week, if at all.
                  enum: [calendar, from-start, whole]
                left_options:
                  type: string
                  examples: ['']
                  description: These options, for the table left.
                right_options:
                  type: string
                  examples: ['']
                  description: Likewise, for the table right.
                nouns:
                  type: string
                  examples: ['']
                  description: 'What sentences call a left and a right vertex: person,shift.'
                echo:
                  type: string
                  examples: ['']
                  description: Give back the graph and the tables as read.
              required: [graph]
        description: 'JSON, or a form with a file as its part graph. A file can also be the whole body,
          with the form''s other fields as query parameters: text/csv, text/tab-separated-values, application/vnd.openxmlformats-officedocument.spreadsheetml.sheet,
          application/vnd.ms-excel, application/vnd.oasis.opendocument.spreadsheet, application/octet-stream.'
      responses:
        '200':
          description: The answer as a table.
          headers:
            Server-Timing:
              $ref: '#/components/headers/Server-Timing'
            X-Request-ID:
              $ref: '#/components/headers/X-Request-ID'
            Hallmatch-Status:
              $ref: '#/components/headers/Hallmatch-Status'
            Hallmatch-Verified:
              $ref: '#/components/headers/Hallmatch-Verified'
            Hallmatch-Warnings:
              $ref: '#/components/headers/Hallmatch-Warnings'
          content:
            text/csv:
              schema:
                type: string
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
        '400':
          $ref: '#/components/responses/Error400'
        '401':
          $ref: '#/components/responses/Error401'
        '408':
          $ref: '#/components/responses/Error408'
        '413':
          $ref: '#/components/responses/Error413'
        '415':
          $ref: '#/components/responses/Error415'
        '422':
          $ref: '#/components/responses/Error422'
        '500':
          $ref: '#/components/responses/Error500'
        '503':
          $ref: '#/components/responses/Error503'
      description: /v1/stable-matching gives the same if Accept asks for CSV or xlsx.
  /v1/hypergraph-matching:
    post:
      tags: [problems]
      operationId: hypergraph_matching
      summary: Give every job one of its bundles, sharing no resource
      security:
      - {}
      - ApiKey: []
      parameters:
      - name: X-Request-ID
        in: header
        description: Comes back with the reply, and is in the log line.
        schema:
          type: string
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/HypergraphRequest'
            examples:
              Bundles:
                value:
                  hyperedges:
                    a1: [jobA, gpu1, disk1]
                    a2: [jobA, gpu2]
                    b1: [jobB, gpu1]
                  cover: [jobA, jobB]
              A triangle, which is not balanced:
                value:
                  hyperedges:
                  - [1, 2]
                  - [2, 3]
                  - [3, 1]
      responses:
        '200':
          description: The answer.
          headers:
            Server-Timing:
              $ref: '#/components/headers/Server-Timing'
            X-Request-ID:
              $ref: '#/components/headers/X-Request-ID'
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/HypergraphMatchingAnswer'
        '400':
          $ref: '#/components/responses/Error400'
        '401':
          $ref: '#/components/responses/Error401'
        '408':
          $ref: '#/components/responses/Error408'
        '413':
          $ref: '#/components/responses/Error413'
        '415':
          $ref: '#/components/responses/Error415'
        '422':
          $ref: '#/components/responses/Error422'
        '500':
          $ref: '#/components/responses/Error500'
        '503':
          $ref: '#/components/responses/Error503'
  /v1/hypergraph-game:
    post:
      tags: [problems]
      operationId: hypergraph_game
      summary: Play the paper's game on a hypergraph
      security:
      - {}
      - ApiKey: []
      parameters:
      - name: X-Request-ID
        in: header
        description: Comes back with the reply, and is in the log line.
        schema:
          type: string
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/HypergraphGameRequest'
            examples:
              After the opening:
                value:
                  hyperedges:
                    a1: [jobA, gpu1, disk1]
                    a2: [jobA, gpu2]
                    b1: [jobB, gpu1]
                  cover: [jobA, jobB]
                  play: [jobA]
      responses:
        '200':
          description: The answer.
          headers:
            Server-Timing:
              $ref: '#/components/headers/Server-Timing'
            X-Request-ID:
              $ref: '#/components/headers/X-Request-ID'
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/HypergraphGameAnswer'
        '400':
          $ref: '#/components/responses/Error400'
        '401':
          $ref: '#/components/responses/Error401'
        '408':
          $ref: '#/components/responses/Error408'
        '413':
          $ref: '#/components/responses/Error413'
        '415':
          $ref: '#/components/responses/Error415'
        '422':
          $ref: '#/components/responses/Error422'
        '500':
          $ref: '#/components/responses/Error500'
        '503':
          $ref: '#/components/responses/Error503'
  /v1/verify:
    post:
      tags: [problems]
      operationId: verify
      summary: Check an answer, ours or another solver's
      security:
      - {}
      - ApiKey: []
      parameters:
      - name: X-Request-ID
        in: header
        description: Comes back with the reply, and is in the log line.
        schema:
          type: string
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/VerifyRequest'
            examples:
              Another solver's certificate:
                value:
                  problem: solve
                  request:
                    edges:
                    - [ann, mon]
                    - [bo, mon]
                    - [cy, tue]
                  answer:
                    hall_certificate:
                      left: [ann, bo, cy]
              A plan of one's own:
                value:
                  problem: allocation
                  request:
                    edges:
                    - [ann, mon]
                    - [bo, mon]
                    - [cy, tue]
                    left_max: 2
                    right_min: 1
                    goals: [even-left]
                  answer:
                    allocation:
                    - [ann, mon]
                    - [bo, mon]
                  supply_proof: true
          multipart/form-data:
            schema:
              type: object
              description: The form of the problem's own route, and the answer to judge.
              properties:
                problem:
                  type: string
                  enum: [solve, maximum-matching, decomposition, weighted-matching, allocation, stable-matching,
                    hypergraph-matching]
                answer:
                  type: string
                  format: binary
                  description: JSON. With supply_proof, also a table or a report.
                supply_proof:
                  type: string
                  examples: ['']
                  description: Judge only the answer's allocation or matching, against a proof of our
                    own. In a form, the answer may then be a table.
                graph:
                  type: string
                  format: binary
                  description: CSV, xlsx, xls, ods, Matrix Market, npy or JSON. Or else needs or points
                    describe it.
                left:
                  type: string
                  format: binary
                  description: A table of labels, and perhaps min, max and group.
                right:
                  type: string
                  format: binary
                  description: A table of labels, and perhaps min, max and group.
                left_column:
                  type: string
                  examples: ['']
                right_column:
                  type: string
                  examples: ['']
                weight_column:
                  type: string
                  examples: ['']
                ignore_columns:
                  type: string
                  examples: ['']
                time_limit:
                  type: string
                  examples: ['']
                proof:
                  type: string
                  examples: ['']
                strict:
                  type: string
                  examples: ['']
                no_edge:
                  type: string
                  examples: ['']
                left_needs:
                  type: string
                  examples: ['']
                right_offers:
                  type: string
                  examples: ['']
                left_points:
                  type: string
                  examples: ['']
                right_points:
                  type: string
                  examples: ['']
                metric:
                  type: string
                  examples: ['']
                max_distance:
                  type: string
                  examples: ['']
                algorithm:
                  type: string
                  examples: ['']
                trace:
                  type: string
                  examples: ['']
                layout:
                  type: string
                  examples: ['']
                sheet:
                  type: string
                  examples: ['']
                column_roles:
                  type: string
                  examples: ['']
                row_roles:
                  type: string
                  examples: ['']
                header_row:
                  type: string
                  examples: ['']
                ignore_rows:
                  type: string
                  examples: ['']
                values:
                  type: string
                  examples: ['']
                cells:
                  type: string
                  examples: ['']
                marks:
                  type: string
                  examples: ['']
                blanks:
                  type: string
                  examples: ['']
                most_urgent:
                  type: string
                  examples: ['']
                hidden:
                  type: string
                  examples: ['']
                struck:
                  type: string
                  examples: ['']
                choice_ranks:
                  type: string
                  examples: ['']
                labels:
                  type: string
                  examples: ['']
                repeated_labels:
                  type: string
                  examples: ['']
                decimal:
                  type: string
                  examples: ['']
                delimiter:
                  type: string
                  examples: ['']
                choice_separator:
                  type: string
                  examples: ['']
                encoding:
                  type: string
                  examples: ['']
                date_order:
                  type: string
                  examples: ['']
                weekdays:
                  type: string
                  examples: ['']
                label_times:
                  type: string
                  examples: ['']
                hours:
                  type: string
                  examples: ['']
                max_per_day:
                  type: string
                  examples: ['']
                periods:
                  type: string
                  examples: ['']
                left_options:
                  type: string
                  examples: ['']
                right_options:
                  type: string
                  examples: ['']
                nouns:
                  type: string
                  examples: ['']
                echo:
                  type: string
                  examples: ['']
                objective:
                  type: string
                  examples: ['']
                size:
                  type: string
                  examples: ['']
                threshold:
                  type: string
                  examples: ['']
                left_min:
                  type: string
                  examples: ['']
                right_min:
                  type: string
                  examples: ['']
                left_max:
                  type: string
                  examples: ['']
                right_max:
                  type: string
                  examples: ['']
                left_groups:
                  type: string
                  examples: ['']
                right_groups:
                  type: string
                  examples: ['']
                left_times:
                  type: string
                  examples: ['']
                right_times:
                  type: string
                  examples: ['']
                left_sizes:
                  type: string
                  examples: ['']
                right_sizes:
                  type: string
                  examples: ['']
                left_optional:
                  type: string
                  examples: ['']
                right_optional:
                  type: string
                  examples: ['']
                left_shares:
                  type: string
                  examples: ['']
                right_shares:
                  type: string
                  examples: ['']
                left_history:
                  type: string
                  examples: ['']
                right_history:
                  type: string
                  examples: ['']
                left_priority:
                  type: string
                  examples: ['']
                right_priority:
                  type: string
                  examples: ['']
                rest:
                  type: string
                  examples: ['']
                pair_max:
                  type: string
                  examples: ['']
                pinned:
                  type: string
                  examples: ['']
                forbidden:
                  type: string
                  examples: ['']
                goals:
                  type: string
                  examples: ['']
                previous:
                  type: string
                  examples: ['']
                explain:
                  type: string
                  examples: ['']
                seed:
                  type: string
                  examples: ['']
                right_preferences:
                  type: string
                  examples: ['']
                favor:
                  type: string
                  examples: ['']
              required: [problem, answer]
      responses:
        '200':
          description: The answer.
          headers:
            Server-Timing:
              $ref: '#/components/headers/Server-Timing'
            X-Request-ID:
              $ref: '#/components/headers/X-Request-ID'
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Verdict'
        '400':
          $ref: '#/components/responses/Error400'
        '401':
          $ref: '#/components/responses/Error401'
        '408':
          $ref: '#/components/responses/Error408'
        '413':
          $ref: '#/components/responses/Error413'
        '415':
          $ref: '#/components/responses/Error415'
        '422':
          $ref: '#/components/responses/Error422'
        '500':
          $ref: '#/components/responses/Error500'
        '503':
          $ref: '#/components/responses/Error503'
  /v1/batch:
    post:
      tags: [problems]
      operationId: batch
      summary: Answer many small requests in one call
      security:
      - {}
      - ApiKey: []
      parameters:
      - name: X-Request-ID
        in: header
        description: Comes back with the reply, and is in the log line.
        schema:
          type: string
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/BatchRequest'
            examples:
              Two requests:
                value:
                  requests:
                  - problem: solve
                    request:
                      adjacency:
                        ann: [mon, tue]
                        bo: [mon]
                  - problem: maximum-matching
                    request:
                      edges:
                      - [ann, mon]
                      - [bo, mon]
                      - [cy, tue]
      responses:
        '200':
          description: The answer.
          headers:
            Server-Timing:
              $ref: '#/components/headers/Server-Timing'
            X-Request-ID:
              $ref: '#/components/headers/X-Request-ID'
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/BatchAnswer'
        '400':
          $ref: '#/components/responses/Error400'
        '401':
          $ref: '#/components/responses/Error401'
        '408':
          $ref: '#/components/responses/Error408'
        '413':
          $ref: '#/components/responses/Error413'
        '415':
          $ref: '#/components/responses/Error415'
        '422':
          $ref: '#/components/responses/Error422'
        '500':
          $ref: '#/components/responses/Error500'
        '503':
          $ref: '#/components/responses/Error503'
  /healthz:
    get:
      tags: [service]
      summary: The process is alive
      responses:
        '200':
          description: The process is alive
          content:
            application/json: {}
        '500':
          $ref: '#/components/responses/Error500'
  /readyz:
    get:
      tags: [service]
      summary: A tiny graph has just been solved and checked
      responses:
        '200':
          description: A tiny graph has just been solved and checked
          content:
            application/json: {}
        '500':
          $ref: '#/components/responses/Error500'
  /metrics:
    get:
      tags: [service]
      summary: Prometheus metrics, summed over the workers
      responses:
        '200':
          description: Prometheus metrics, summed over the workers
          content:
            text/plain: {}
        '500':
          $ref: '#/components/responses/Error500'
  /openapi.yaml:
    get:
      tags: [service]
      summary: This description
      responses:
        '200':
          description: This description
          content:
            application/yaml: {}
        '500':
          $ref: '#/components/responses/Error500'
  /openapi.json:
    get:
      tags: [service]
      summary: This description, as JSON
      responses:
        '200':
          description: This description, as JSON
          content:
            application/json: {}
        '500':
          $ref: '#/components/responses/Error500'
  /docs:
    get:
      tags: [service]
      summary: Swagger UI
      responses:
        '200':
          description: Swagger UI
          content:
            text/html: {}
        '500':
          $ref: '#/components/responses/Error500'
  /:
    get:
      tags: [service]
      summary: The playground
      responses:
        '200':
          description: The playground
          content:
            text/html: {}
        '500':
          $ref: '#/components/responses/Error500'
  /plan:
    get:
      tags: [service]
      summary: The planner
      responses:
        '200':
          description: The planner
          content:
            text/html: {}
        '500':
          $ref: '#/components/responses/Error500'
components:
  schemas:
    Label:
      description: Comes back as it was sent. 3.0 is the integer 3.
      oneOf:
      - type: string
      - type: integer
        minimum: -9223372036854775808
        maximum: 9223372036854775807
    Mistake:
      type: object
      properties:
        pointer:
          description: A JSON Pointer into the request, such as /edges/17/1.
          type: string
        detail:
          type: string
      required: [detail, pointer]
    Candidate:
      type: object
      properties:
        meaning:
          description: The answer, for people.
          type: string
        options:
          description: To be sent in place of the options of the same names.
          type: object
          additionalProperties: true
        value:
          description: 'Where the doubt''s option is values: a word to map.'
          type: [string, 'null']
      required: [meaning, options, value]
    Doubt:
      type: object
      properties:
        option:
          description: The option that settles it.
          type: string
        question:
          description: For people.
          type: string
        candidates:
          description: Every answer that the cells allow, likeliest first.
          type: array
          items:
            $ref: '#/components/schemas/Candidate'
        lines:
          description: The columns' letters or rows' numbers that it is about.
          type: array
          items:
            type: string
        reason:
          description: Why it is asked.
          type: [string, 'null']
        part:
          description: 'The table that it is about: graph, left or right.'
          type: string
      required: [candidates, lines, option, part, question, reason]
    PreviewColumn:
      type: object
      properties:
        letter:
          type: string
        key:
          description: 'What names it in column_roles: its heading, where that is safe.'
          type: string
        role:
          description: null while it is in doubt, or a doubt stops the reading before it.
          type: [string, 'null']
        doubted:
          description: Whether a doubt is about it.
          type: boolean
      required: [doubted, key, letter, role]
    PreviewRow:
      type: object
      properties:
        number:
          description: From 1.
          type: integer
          minimum: 0
        key:
          description: 'What names it in row_roles: its first text, where that is safe.'
          type: string
        role:
          description: null while it is in doubt, or a doubt stops the reading before it.
          type: [string, 'null']
        doubted:
          description: Whether a doubt is about it.
          type: boolean
        cells:
          description: The text in each of the columns, up to 200 characters.
          type: array
          items:
            $ref: '#/components/schemas/Label'
      required: [cells, doubted, key, number, role]
    Preview:
      type: object
      properties:
        part:
          description: graph, left or right.
          type: string
        sheet:
          type: [string, 'null']
        columns:
          description: 'Those that hold anything: the first 90 and last 10.'
          type: array
          items:
            $ref: '#/components/schemas/PreviewColumn'
        rows:
          description: Likewise, the first 180 and last 20.
          type: array
          items:
            $ref: '#/components/schemas/PreviewRow'
        is_whole:
          description: Whether those are all.
          type: boolean
        words:
          description: '[left, right, text] for each cell of a pair that is no plain number, up to 20,000.'
          type: array
          items:
            type: array
            prefixItems:
            - $ref: '#/components/schemas/Label'
            - $ref: '#/components/schemas/Label'
            - $ref: '#/components/schemas/Label'
            minItems: 3
            maxItems: 3
        has_weights:
          description: Whether some pair has a number or rank other than 0 and 1.
          type: boolean
      required: [columns, has_weights, is_whole, part, rows, sheet, words]
    Error:
      type: object
      properties:
        type:
          type: string
        title:
          type: string
        status:
          type: integer
          minimum: 0
        detail:
          type: string
        code:
          description: What programs should branch on.
          type: string
        errors:
          description: The first 20 at most.
          type: array
          items:
            $ref: '#/components/schemas/Mistake'
        advice:
          description: 'For whoever writes the request: which option to send.'
          type: string
        verified:
          description: false, with verification_failed only.
          type: boolean
        doubt:
          description: The first of the doubts.
          $ref: '#/components/schemas/Doubt'
        doubts:
          description: 'If a file could mean several things: each question that is open.'
          type: array
          items:
            $ref: '#/components/schemas/Doubt'
        tables:
          description: 'With echo: each table, as far as it was read.'
          type: array
          items:
            $ref: '#/components/schemas/Preview'
      required: [code, detail, errors, status, title, type]
    SolveRequest:
      type: object
      properties:
        left_column:
          description: The column, or the key of edges that are objects, with the left labels.
          type: [string, 'null']
        right_column:
          description: The column, or the key of edges that are objects, with the right labels.
          type: [string, 'null']
        weight_column:
          description: The column, or the key of edges that are objects, with the weights.
          type: [string, 'null']
        ignore_columns:
          description: Columns or keys to leave out.
          type: [array, 'null']
          items:
            type: string
        time_limit:
          description: Seconds of solving. Can only lower the service's limit.
          type: [number, 'null']
          exclusiveMinimum: 0
        proof:
          description: false leaves the assignment, covers and potentials out of the reply, once checked.
            The default is true.
          type: boolean
        strict:
          description: Refuse a request that would get a warning about its input. The default is false.
          type: boolean
        left:
          description: The left side (the paper's V1). Inferred if left out.
          type: [array, 'null']
          items:
            $ref: '#/components/schemas/Label'
          uniqueItems: true
        right:
          description: The right side (V2). Inferred if left out.
          type: [array, 'null']
          items:
            $ref: '#/components/schemas/Label'
          uniqueItems: true
        edges:
          description: '[left, right], [left, right, weight], or an object with those keys. A weight of
            null or false is no edge.'
          type: [array, 'null']
          items:
            oneOf:
            - oneOf:
              - type: array
                prefixItems:
                - $ref: '#/components/schemas/Label'
                - $ref: '#/components/schemas/Label'
                minItems: 2
                maxItems: 2
              - type: array
                prefixItems:
                - $ref: '#/components/schemas/Label'
                - $ref: '#/components/schemas/Label'
                - type: [number, boolean, 'null']
                minItems: 3
                maxItems: 3
            - type: object
              additionalProperties: true
        adjacency:
          description: For each left vertex, a list of its neighbors or an object from neighbors to weights.
          type: [object, 'null']
          additionalProperties:
            oneOf:
            - type: array
              items:
                $ref: '#/components/schemas/Label'
            - type: object
              additionalProperties:
                type: [number, boolean, 'null']
        matrix:
          description: Rows are left vertices. null and false are no edge, and on unweighted routes 0
            too.
          type: [array, 'null']
          items:
            type: array
            items:
              type: [number, boolean, 'null']
        no_edge:
          description: Further weights that mean no edge, such as 0 or 999999. [] says that 0 is an edge.
          type: [array, 'null']
          items:
            type: [number, string, boolean, 'null']
        left_needs:
          description: 'In place of edges: what each left vertex needs, by label or in the order of left.'
          anyOf:
          - oneOf:
            - type: object
              additionalProperties:
                type: array
                items:
                  $ref: '#/components/schemas/Label'
            - type: array
              items:
                type: array
                items:
                  $ref: '#/components/schemas/Label'
          - type: 'null'
        right_offers:
          description: What each right vertex offers. There is an edge where all that is needed is offered.
          anyOf:
          - oneOf:
            - type: object
              additionalProperties:
                type: array
                items:
                  $ref: '#/components/schemas/Label'
            - type: array
              items:
                type: array
                items:
                  $ref: '#/components/schemas/Label'
          - type: 'null'
        left_points:
          description: 'In place of edges: each left vertex''s coordinates, by label or in the order of
            left.'
          anyOf:
          - oneOf:
            - type: object
              additionalProperties:
                type: array
                items:
                  type: number
            - type: array
              items:
                type: array
                items:
                  type: number
          - type: 'null'
        right_points:
          description: Each right vertex's coordinates. An edge's weight is the distance.
          anyOf:
          - oneOf:
            - type: object
              additionalProperties:
                type: array
                items:
                  type: number
            - type: array
              items:
                type: array
                items:
                  type: number
          - type: 'null'
        metric:
          description: For points. The default is euclidean. haversine is in km, from [latitude, longitude].
          anyOf:
          - type: string
            enum: [euclidean, manhattan, cosine, haversine]
          - type: 'null'
        max_distance:
          description: 'For points: there is no edge beyond it.'
          type: [number, 'null']
        algorithm:
          description: auto runs the game under a work budget, then push-relabel if need be. The default
            is "auto".
          type: string
          enum: [auto, game, game-literal, push-relabel]
        trace:
          description: Add the steps of ComputeAssignment to the answer. The default is false.
          type: boolean
      additionalProperties: false
      if:
        type: object
      then:
        oneOf:
        - required: [edges]
          properties:
            edges:
              not:
                type: 'null'
        - required: [adjacency]
          properties:
            adjacency:
              not:
                type: 'null'
        - required: [matrix]
          properties:
            matrix:
              not:
                type: 'null'
        - anyOf:
          - required: [left_needs, right_offers]
            properties:
              left_needs:
                not:
                  type: 'null'
              right_offers:
                not:
                  type: 'null'
          - required: [left_points, right_points]
            properties:
              left_points:
                not:
                  type: 'null'
              right_points:
                not:
                  type: 'null'
    Caution:
      type: object
      properties:
        code:
          description: What programs should branch on. More may be added.
          type: string
        detail:
          description: Where it is, and what to send instead.
          type: string
      required: [code, detail]
    Counts:
      type: object
      properties:
        left:
          type: integer
          minimum: 0
        right:
          type: integer
          minimum: 0
        edges:
          type: integer
          minimum: 0
      required: [edges, left, right]
    Echo:
      type: object
      properties:
        left:
          type: array
          items:
            $ref: '#/components/schemas/Label'
        right:
          type: array
          items:
            $ref: '#/components/schemas/Label'
        edges:
          description: With their weights, if the problem reads those.
          type: array
          items:
            oneOf:
            - type: array
              prefixItems:
              - $ref: '#/components/schemas/Label'
              - $ref: '#/components/schemas/Label'
              minItems: 2
              maxItems: 2
            - type: array
              prefixItems:
              - $ref: '#/components/schemas/Label'
              - $ref: '#/components/schemas/Label'
              - type: number
              minItems: 3
              maxItems: 3
        left_min:
          description: Of an allocation, in the side's order.
          type: [array, 'null']
          items:
            type: [number, string]
        left_max:
          description: 'Likewise: amounts, or "unlimited".'
          type: [array, 'null']
          items:
            type: [number, string]
        right_min:
          type: [array, 'null']
          items:
            type: [number, string]
        right_max:
          type: [array, 'null']
          items:
            type: [number, string]
      required: [edges, left, left_max, left_min, right, right_max, right_min]
    VertexTime:
      type: object
      properties:
        side:
          description: left or right.
          type: string
        label:
          $ref: '#/components/schemas/Label'
        start:
          description: As it was understood. null if only the day is known.
          type: [string, 'null']
        end:
          type: [string, 'null']
        day:
          description: The same text for all vertices that start on one day.
          type: [string, 'null']
        session:
          description: 'What the label says besides its day: a key for hours.'
          type: [string, 'null']
      required: [day, end, label, session, side, start]
    ReadAs:
      type: object
      properties:
        format:
          description: csv stands for any delimited text.
          type: string
          enum: [csv, xlsx, xls, ods, matrix-market, npy, json, node-link, pandas-split, dataframe]
        layout:
          anyOf:
          - type: string
            enum: [wide, long, choices]
          - type: 'null'
        sheet:
          type: [string, 'null']
        encoding:
          type: [string, 'null']
        delimiter:
          type: [string, 'null']
        decimal:
          description: The decimal mark, if any number in text had a mark.
          type: [string, 'null']
        counts:
          anyOf:
          - $ref: '#/components/schemas/Counts'
          - type: 'null'
        graph:
          description: With echo, up to 20,000 edges and as many vertices.
          anyOf:
          - $ref: '#/components/schemas/Echo'
          - type: 'null'
        summary:
          description: 'Of a table: the reading, in its own words.'
          type: [string, 'null']
        options:
          description: 'Of a table: those that give this reading with nothing to infer.'
          type: [object, 'null']
          additionalProperties: true
        tables:
          description: 'With echo: each table, with its roles.'
          type: [array, 'null']
          items:
            $ref: '#/components/schemas/Preview'
        times:
          description: Of each vertex whose cells or label tell a day or hours.
          type: [array, 'null']
          items:
            $ref: '#/components/schemas/VertexTime'
      required: [counts, decimal, delimiter, encoding, format, graph, layout, options, sheet, summary,
        tables, times]
    HallCertificate:
      type: object
      properties:
        left:
          description: Left vertices that outnumber their neighbors. Ours is inclusion-minimal.
          type: array
          items:
            $ref: '#/components/schemas/Label'
        neighbors:
          description: Exactly their neighborhood. /v1/verify does without it.
          type: array
          items:
            $ref: '#/components/schemas/Label'
      required: [left]
    Sides:
      type: object
      properties:
        left:
          type: array
          items:
            $ref: '#/components/schemas/Label'
        right:
          type: array
          items:
            $ref: '#/components/schemas/Label'
      required: [left, right]
    Sigma:
      type: object
      properties:
        v0:
          anyOf:
          - type: string
            enum: [v1]
          - type: 'null'
        v1:
          description: A left vertex.
          anyOf:
          - $ref: '#/components/schemas/Label'
          - type: 'null'
        left:
          description: '[left vertex, its move]. A vertex not listed has no move.'
          type: array
          items:
            type: array
            prefixItems:
            - $ref: '#/components/schemas/Label'
            - $ref: '#/components/schemas/Label'
            minItems: 2
            maxItems: 2
        right:
          description: '[right vertex, its move].'
          type: array
          items:
            type: array
            prefixItems:
            - $ref: '#/components/schemas/Label'
            - $ref: '#/components/schemas/Label'
            minItems: 2
            maxItems: 2
      required: [left, right, v0, v1]
    Assignment:
      type: object
      properties:
        reachable:
          description: R, which always holds v0 and v1 too.
          $ref: '#/components/schemas/Sides'
        sigma:
          $ref: '#/components/schemas/Sigma'
      required: [reachable, sigma]
    SolveStats:
      type: object
      properties:
        algorithm:
          description: What finished the job.
          type: string
        iterations:
          description: Passes of ComputeAssignment's loop.
          type: integer
          minimum: 0
        left:
          type: integer
          minimum: 0
        right:
          type: integer
          minimum: 0
        edges:
          description: Repeats count once.
          type: integer
          minimum: 0
      required: [algorithm, edges, iterations, left, right]
    TraceVertex:
      type: object
      properties:
        side:
          type: string
          enum: [left, right, v1, v0]
        label:
          description: null for v0 and v1.
          anyOf:
          - $ref: '#/components/schemas/Label'
          - type: 'null'
      required: [label, side]
    TraceStep:
      type: object
      properties:
        kind:
          description: An introduction appends first, then second if any, to the path. A deletion removes
            both from its end, and sets σ(first) = second and σ(second) = ⊥.
          type: string
          enum: [introduction, deletion]
        first:
          $ref: '#/components/schemas/TraceVertex'
        second:
          anyOf:
          - $ref: '#/components/schemas/TraceVertex'
          - type: 'null'
      required: [first, kind, second]
    Trace:
      type: object
      properties:
        steps:
          description: The path starts as v0 v1.
          type: array
          items:
            $ref: '#/components/schemas/TraceStep'
        truncated:
          description: Whether the steps were cut at HALLMATCH_MAX_TRACE_STEPS.
          type: boolean
      required: [steps, truncated]
    Fix:
      type: object
      properties:
        left:
          $ref: '#/components/schemas/Label'
        right:
          $ref: '#/components/schemas/Label'
        lacks:
          description: What left needs, and right does not offer.
          type: array
          items:
            $ref: '#/components/schemas/Label'
      required: [lacks, left, right]
    SolveAnswer:
      type: object
      properties:
        warnings:
          description: Usually empty.
          type: array
          items:
            $ref: '#/components/schemas/Caution'
        read_as:
          description: How a file was understood.
          $ref: '#/components/schemas/ReadAs'
        status:
          type: string
          enum: [matched, hall_violation]
        summary:
          description: A sentence or two, with long lists cut short.
          type: string
        matching:
          description: '[left, right], in left order.'
          type: [array, 'null']
          items:
            type: array
            prefixItems:
            - $ref: '#/components/schemas/Label'
            - $ref: '#/components/schemas/Label'
            minItems: 2
            maxItems: 2
        hall_certificate:
          anyOf:
          - $ref: '#/components/schemas/HallCertificate'
          - type: 'null'
        assignment:
          description: The paper's (R, σ).
          $ref: '#/components/schemas/Assignment'
        verified:
          description: The checker's verdict on this very answer.
          type: boolean
        stats:
          $ref: '#/components/schemas/SolveStats'
        trace:
          description: Only on request.
          $ref: '#/components/schemas/Trace'
        fixes:
          description: 'For a Hall violation with needs: up to five, the fewest lacks first. If a fix''s
            right vertex offered what it lacks, one more left vertex could be matched.'
          type: array
          items:
            $ref: '#/components/schemas/Fix'
      required: [hall_certificate, matching, stats, status, summary, verified, warnings]
    GraphRequest:
      type: object
      properties:
        left_column:
          description: The column, or the key of edges that are objects, with the left labels.
          type: [string, 'null']
        right_column:
          description: The column, or the key of edges that are objects, with the right labels.
          type: [string, 'null']
        weight_column:
          description: The column, or the key of edges that are objects, with the weights.
          type: [string, 'null']
        ignore_columns:
          description: Columns or keys to leave out.
          type: [array, 'null']
          items:
            type: string
        time_limit:
          description: Seconds of solving. Can only lower the service's limit.
          type: [number, 'null']
          exclusiveMinimum: 0
        proof:
          description: false leaves the assignment, covers and potentials out of the reply, once checked.
            The default is true.
          type: boolean
        strict:
          description: Refuse a request that would get a warning about its input. The default is false.
          type: boolean
        left:
          description: The left side (the paper's V1). Inferred if left out.
          type: [array, 'null']
          items:
            $ref: '#/components/schemas/Label'
          uniqueItems: true
        right:
          description: The right side (V2). Inferred if left out.
          type: [array, 'null']
          items:
            $ref: '#/components/schemas/Label'
          uniqueItems: true
        edges:
          description: '[left, right], [left, right, weight], or an object with those keys. A weight of
            null or false is no edge.'
          type: [array, 'null']
          items:
            oneOf:
            - oneOf:
              - type: array
                prefixItems:
                - $ref: '#/components/schemas/Label'
                - $ref: '#/components/schemas/Label'
                minItems: 2
                maxItems: 2
              - type: array
                prefixItems:
                - $ref: '#/components/schemas/Label'
                - $ref: '#/components/schemas/Label'
                - type: [number, boolean, 'null']
                minItems: 3
                maxItems: 3
            - type: object
              additionalProperties: true
        adjacency:
          description: For each left vertex, a list of its neighbors or an object from neighbors to weights.
          type: [object, 'null']
          additionalProperties:
            oneOf:
            - type: array
              items:
                $ref: '#/components/schemas/Label'
            - type: object
              additionalProperties:
                type: [number, boolean, 'null']
        matrix:
          description: Rows are left vertices. null and false are no edge, and on unweighted routes 0
            too.
          type: [array, 'null']
          items:
            type: array
            items:
              type: [number, boolean, 'null']
        no_edge:
          description: Further weights that mean no edge, such as 0 or 999999. [] says that 0 is an edge.
          type: [array, 'null']
          items:
            type: [number, string, boolean, 'null']
        left_needs:
          description: 'In place of edges: what each left vertex needs, by label or in the order of left.'
          anyOf:
          - oneOf:
            - type: object
              additionalProperties:
                type: array
                items:
                  $ref: '#/components/schemas/Label'
            - type: array
              items:
                type: array
                items:
                  $ref: '#/components/schemas/Label'
          - type: 'null'
        right_offers:
          description: What each right vertex offers. There is an edge where all that is needed is offered.
          anyOf:
          - oneOf:
            - type: object
              additionalProperties:
                type: array
                items:
                  $ref: '#/components/schemas/Label'
            - type: array
              items:
                type: array
                items:
                  $ref: '#/components/schemas/Label'
          - type: 'null'
        left_points:
          description: 'In place of edges: each left vertex''s coordinates, by label or in the order of
            left.'
          anyOf:
          - oneOf:
            - type: object
              additionalProperties:
                type: array
                items:
                  type: number
            - type: array
              items:
                type: array
                items:
                  type: number
          - type: 'null'
        right_points:
          description: Each right vertex's coordinates. An edge's weight is the distance.
          anyOf:
          - oneOf:
            - type: object
              additionalProperties:
                type: array
                items:
                  type: number
            - type: array
              items:
                type: array
                items:
                  type: number
          - type: 'null'
        metric:
          description: For points. The default is euclidean. haversine is in km, from [latitude, longitude].
          anyOf:
          - type: string
            enum: [euclidean, manhattan, cosine, haversine]
          - type: 'null'
        max_distance:
          description: 'For points: there is no edge beyond it.'
          type: [number, 'null']
      additionalProperties: false
      if:
        type: object
      then:
        oneOf:
        - required: [edges]
          properties:
            edges:
              not:
                type: 'null'
        - required: [adjacency]
          properties:
            adjacency:
              not:
                type: 'null'
        - required: [matrix]
          properties:
            matrix:
              not:
                type: 'null'
        - anyOf:
          - required: [left_needs, right_offers]
            properties:
              left_needs:
                not:
                  type: 'null'
              right_offers:
                not:
                  type: 'null'
          - required: [left_points, right_points]
            properties:
              left_points:
                not:
                  type: 'null'
              right_points:
                not:
                  type: 'null'
    Stats:
      type: object
      properties:
        algorithm:
          description: What finished the job.
          type: string
        left:
          type: integer
          minimum: 0
        right:
          type: integer
          minimum: 0
        edges:
          description: Repeats count once.
          type: integer
          minimum: 0
      required: [algorithm, edges, left, right]
    MaximumMatchingAnswer:
      type: object
      properties:
        warnings:
          description: Usually empty.
          type: array
          items:
            $ref: '#/components/schemas/Caution'
        read_as:
          description: How a file was understood.
          $ref: '#/components/schemas/ReadAs'
        size:
          type: integer
          minimum: 0
        summary:
          description: A sentence or two, with long lists cut short.
          type: string
        matching:
          description: '[left, right], in left order.'
          type: array
          items:
            type: array
            prefixItems:
            - $ref: '#/components/schemas/Label'
            - $ref: '#/components/schemas/Label'
            minItems: 2
            maxItems: 2
        unmatched:
          $ref: '#/components/schemas/Sides'
        vertex_cover:
          description: As many vertices as pairs, meeting every edge (König).
          $ref: '#/components/schemas/Sides'
        verified:
          description: The checker's verdict on this very answer.
          type: boolean
        stats:
          $ref: '#/components/schemas/Stats'
      required: [matching, size, stats, summary, unmatched, verified, warnings]
    DecompositionRequest:
      type: object
      properties:
        left_column:
          description: The column, or the key of edges that are objects, with the left labels.
          type: [string, 'null']
        right_column:
          description: The column, or the key of edges that are objects, with the right labels.
          type: [string, 'null']
        weight_column:
          description: The column, or the key of edges that are objects, with the weights.
          type: [string, 'null']
        ignore_columns:
          description: Columns or keys to leave out.
          type: [array, 'null']
          items:
            type: string
        time_limit:
          description: Seconds of solving. Can only lower the service's limit.
          type: [number, 'null']
          exclusiveMinimum: 0
        proof:
          description: false leaves the assignment, covers and potentials out of the reply, once checked.
            The default is true.
          type: boolean
        strict:
          description: Refuse a request that would get a warning about its input. The default is false.
          type: boolean
        left:
          description: The left side (the paper's V1). Inferred if left out.
          type: [array, 'null']
          items:
            $ref: '#/components/schemas/Label'
          uniqueItems: true
        right:
          description: The right side (V2). Inferred if left out.
          type: [array, 'null']
          items:
            $ref: '#/components/schemas/Label'
          uniqueItems: true
        edges:
          description: '[left, right], [left, right, weight], or an object with those keys. A weight of
            null or false is no edge.'
          type: [array, 'null']
          items:
            oneOf:
            - oneOf:
              - type: array
                prefixItems:
                - $ref: '#/components/schemas/Label'
                - $ref: '#/components/schemas/Label'
                minItems: 2
                maxItems: 2
              - type: array
                prefixItems:
                - $ref: '#/components/schemas/Label'
                - $ref: '#/components/schemas/Label'
                - type: [number, boolean, 'null']
                minItems: 3
                maxItems: 3
            - type: object
              additionalProperties: true
        adjacency:
          description: For each left vertex, a list of its neighbors or an object from neighbors to weights.
          type: [object, 'null']
          additionalProperties:
            oneOf:
            - type: array
              items:
                $ref: '#/components/schemas/Label'
            - type: object
              additionalProperties:
                type: [number, boolean, 'null']
        matrix:
          description: Rows are left vertices. null and false are no edge, and on unweighted routes 0
            too.
          type: [array, 'null']
          items:
            type: array
            items:
              type: [number, boolean, 'null']
        no_edge:
          description: Further weights that mean no edge, such as 0 or 999999. [] says that 0 is an edge.
          type: [array, 'null']
          items:
            type: [number, string, boolean, 'null']
        left_needs:
          description: 'In place of edges: what each left vertex needs, by label or in the order of left.'
          anyOf:
          - oneOf:
            - type: object
              additionalProperties:
                type: array
                items:
                  $ref: '#/components/schemas/Label'
            - type: array
              items:
                type: array
                items:
                  $ref: '#/components/schemas/Label'
          - type: 'null'
        right_offers:
          description: What each right vertex offers. There is an edge where all that is needed is offered.
          anyOf:
          - oneOf:
            - type: object
              additionalProperties:
                type: array
                items:
                  $ref: '#/components/schemas/Label'
            - type: array
              items:
                type: array
                items:
                  $ref: '#/components/schemas/Label'
          - type: 'null'
        left_points:
          description: 'In place of edges: each left vertex''s coordinates, by label or in the order of
            left.'
          anyOf:
          - oneOf:
            - type: object
              additionalProperties:
                type: array
                items:
                  type: number
            - type: array
              items:
                type: array
                items:
                  type: number
          - type: 'null'
        right_points:
          description: Each right vertex's coordinates. An edge's weight is the distance.
          anyOf:
          - oneOf:
            - type: object
              additionalProperties:
                type: array
                items:
                  type: number
            - type: array
              items:
                type: array
                items:
                  type: number
          - type: 'null'
        metric:
          description: For points. The default is euclidean. haversine is in km, from [latitude, longitude].
          anyOf:
          - type: string
            enum: [euclidean, manhattan, cosine, haversine]
          - type: 'null'
        max_distance:
          description: 'For points: there is no edge beyond it.'
          type: [number, 'null']
      additionalProperties: false
      if:
        type: object
      then:
        oneOf:
        - required: [edges]
          properties:
            edges:
              not:
                type: 'null'
        - required: [adjacency]
          properties:
            adjacency:
              not:
                type: 'null'
        - required: [matrix]
          properties:
            matrix:
              not:
                type: 'null'
        - anyOf:
          - required: [left_needs, right_offers]
            properties:
              left_needs:
                not:
                  type: 'null'
              right_offers:
                not:
                  type: 'null'
          - required: [left_points, right_points]
            properties:
              left_points:
                not:
                  type: 'null'
              right_points:
                not:
                  type: 'null'
    DecompositionAnswer:
      type: object
      properties:
        warnings:
          description: Usually empty.
          type: array
          items:
            $ref: '#/components/schemas/Caution'
        read_as:
          description: How a file was understood.
          $ref: '#/components/schemas/ReadAs'
        size:
          type: integer
          minimum: 0
        summary:
          description: A sentence or two, with long lists cut short.
          type: string
        matching:
          description: '[left, right], in left order.'
          type: array
          items:
            type: array
            prefixItems:
            - $ref: '#/components/schemas/Label'
            - $ref: '#/components/schemas/Label'
            minItems: 2
            maxItems: 2
        unmatched:
          $ref: '#/components/schemas/Sides'
        vertex_cover:
          description: As many vertices as pairs, meeting every edge (König).
          $ref: '#/components/schemas/Sides'
        verified:
          description: The checker's verdict on this very answer.
          type: boolean
        stats:
          $ref: '#/components/schemas/Stats'
        crowded:
          description: Left vertices that can be left out, and their neighbors.
          $ref: '#/components/schemas/Sides'
        blocks:
          description: Irreducible, with left[i] matched to right[i].
          type: array
          items:
            $ref: '#/components/schemas/Sides'
        spare:
          description: Right vertices that can be left out, and their neighbors.
          $ref: '#/components/schemas/Sides'
        forced_edges:
          description: In every maximum matching.
          type: array
          items:
            type: array
            prefixItems:
            - $ref: '#/components/schemas/Label'
            - $ref: '#/components/schemas/Label'
            minItems: 2
            maxItems: 2
        impossible_edges:
          description: In no maximum matching.
          type: array
          items:
            type: array
            prefixItems:
            - $ref: '#/components/schemas/Label'
            - $ref: '#/components/schemas/Label'
            minItems: 2
            maxItems: 2
      required: [blocks, crowded, forced_edges, impossible_edges, matching, size, spare, stats, summary,
        unmatched, verified, warnings]
    GameRequest:
      type: object
      properties:
        left_column:
          description: The column, or the key of edges that are objects, with the left labels.
          type: [string, 'null']
        right_column:
          description: The column, or the key of edges that are objects, with the right labels.
          type: [string, 'null']
        weight_column:
          description: The column, or the key of edges that are objects, with the weights.
          type: [string, 'null']
        ignore_columns:
          description: Columns or keys to leave out.
          type: [array, 'null']
          items:
            type: string
        time_limit:
          description: Seconds of solving. Can only lower the service's limit.
          type: [number, 'null']
          exclusiveMinimum: 0
        proof:
          description: false leaves the assignment, covers and potentials out of the reply, once checked.
            The default is true.
          type: boolean
        strict:
          description: Refuse a request that would get a warning about its input. The default is false.
          type: boolean
        left:
          description: The left side (the paper's V1). Inferred if left out.
          type: [array, 'null']
          items:
            $ref: '#/components/schemas/Label'
          uniqueItems: true
        right:
          description: The right side (V2). Inferred if left out.
          type: [array, 'null']
          items:
            $ref: '#/components/schemas/Label'
          uniqueItems: true
        edges:
          description: '[left, right], [left, right, weight], or an object with those keys. A weight of
            null or false is no edge.'
          type: [array, 'null']
          items:
            oneOf:
            - oneOf:
              - type: array
                prefixItems:
                - $ref: '#/components/schemas/Label'
                - $ref: '#/components/schemas/Label'
                minItems: 2
                maxItems: 2
              - type: array
                prefixItems:
                - $ref: '#/components/schemas/Label'
                - $ref: '#/components/schemas/Label'
                - type: [number, boolean, 'null']
                minItems: 3
                maxItems: 3
            - type: object
              additionalProperties: true
        adjacency:
          description: For each left vertex, a list of its neighbors or an object from neighbors to weights.
          type: [object, 'null']
          additionalProperties:
            oneOf:
            - type: array
              items:
                $ref: '#/components/schemas/Label'
            - type: object
              additionalProperties:
                type: [number, boolean, 'null']
        matrix:
          description: Rows are left vertices. null and false are no edge, and on unweighted routes 0
            too.
          type: [array, 'null']
          items:
            type: array
            items:
              type: [number, boolean, 'null']
        no_edge:
          description: Further weights that mean no edge, such as 0 or 999999. [] says that 0 is an edge.
          type: [array, 'null']
          items:
            type: [number, string, boolean, 'null']
        left_needs:
          description: 'In place of edges: what each left vertex needs, by label or in the order of left.'
          anyOf:
          - oneOf:
            - type: object
              additionalProperties:
                type: array
                items:
                  $ref: '#/components/schemas/Label'
            - type: array
              items:
                type: array
                items:
                  $ref: '#/components/schemas/Label'
          - type: 'null'
        right_offers:
          description: What each right vertex offers. There is an edge where all that is needed is offered.
          anyOf:
          - oneOf:
            - type: object
              additionalProperties:
                type: array
                items:
                  $ref: '#/components/schemas/Label'
            - type: array
              items:
                type: array
                items:
                  $ref: '#/components/schemas/Label'
          - type: 'null'
        left_points:
          description: 'In place of edges: each left vertex''s coordinates, by label or in the order of
            left.'
          anyOf:
          - oneOf:
            - type: object
              additionalProperties:
                type: array
                items:
                  type: number
            - type: array
              items:
                type: array
                items:
                  type: number
          - type: 'null'
        right_points:
          description: Each right vertex's coordinates. An edge's weight is the distance.
          anyOf:
          - oneOf:
            - type: object
              additionalProperties:
                type: array
                items:
                  type: number
            - type: array
              items:
                type: array
                items:
                  type: number
          - type: 'null'
        metric:
          description: For points. The default is euclidean. haversine is in km, from [latitude, longitude].
          anyOf:
          - type: string
            enum: [euclidean, manhattan, cosine, haversine]
          - type: 'null'
        max_distance:
          description: 'For points: there is no edge beyond it.'
          type: [number, 'null']
        play:
          description: 'The vertices chosen after v0 v1: alternately left (Player 2) and right (Player
            1).'
          type: array
          items:
            $ref: '#/components/schemas/Label'
        algorithm:
          description: Whose assignment the winner follows. The default is "auto".
          type: string
          enum: [auto, game, game-literal, push-relabel]
      additionalProperties: false
      if:
        type: object
      then:
        oneOf:
        - required: [edges]
          properties:
            edges:
              not:
                type: 'null'
        - required: [adjacency]
          properties:
            adjacency:
              not:
                type: 'null'
        - required: [matrix]
          properties:
            matrix:
              not:
                type: 'null'
        - anyOf:
          - required: [left_needs, right_offers]
            properties:
              left_needs:
                not:
                  type: 'null'
              right_offers:
                not:
                  type: 'null'
          - required: [left_points, right_points]
            properties:
              left_points:
                not:
                  type: 'null'
              right_points:
                not:
                  type: 'null'
    GameAnswer:
      type: object
      properties:
        warnings:
          description: Usually empty.
          type: array
          items:
            $ref: '#/components/schemas/Caution'
        read_as:
          description: How a file was understood.
          $ref: '#/components/schemas/ReadAs'
        to_move:
          type: integer
          enum: [1, 2]
        legal_moves:
          type: array
          items:
            $ref: '#/components/schemas/Label'
        winner:
          description: Under best play from here.
          type: integer
          enum: [1, 2]
        winning_move:
          description: null when the player to move loses.
          anyOf:
          - $ref: '#/components/schemas/Label'
          - type: 'null'
        finished:
          description: Whether the player to move has no move, and so has lost.
          type: boolean
        summary:
          type: string
      required: [finished, legal_moves, summary, to_move, warnings, winner, winning_move]
    WeightedRequest:
      type: object
      properties:
        left_column:
          description: The column, or the key of edges that are objects, with the left labels.
          type: [string, 'null']
        right_column:
          description: The column, or the key of edges that are objects, with the right labels.
          type: [string, 'null']
        weight_column:
          description: The column, or the key of edges that are objects, with the weights.
          type: [string, 'null']
        ignore_columns:
          description: Columns or keys to leave out.
          type: [array, 'null']
          items:
            type: string
        time_limit:
          description: Seconds of solving. Can only lower the service's limit.
          type: [number, 'null']
          exclusiveMinimum: 0
        proof:
          description: false leaves the assignment, covers and potentials out of the reply, once checked.
            The default is true.
          type: boolean
        strict:
          description: Refuse a request that would get a warning about its input. The default is false.
          type: boolean
        left:
          description: The left side (the paper's V1). Inferred if left out.
          type: [array, 'null']
          items:
            $ref: '#/components/schemas/Label'
          uniqueItems: true
        right:
          description: The right side (V2). Inferred if left out.
          type: [array, 'null']
          items:
            $ref: '#/components/schemas/Label'
          uniqueItems: true
        edges:
          description: '[left, right], [left, right, weight], or an object with those keys. A weight of
            null or false is no edge.'
          type: [array, 'null']
          items:
            oneOf:
            - oneOf:
              - type: array
                prefixItems:
                - $ref: '#/components/schemas/Label'
                - $ref: '#/components/schemas/Label'
                minItems: 2
                maxItems: 2
              - type: array
                prefixItems:
                - $ref: '#/components/schemas/Label'
                - $ref: '#/components/schemas/Label'
                - type: [number, boolean, 'null']
                minItems: 3
                maxItems: 3
            - type: object
              additionalProperties: true
        adjacency:
          description: For each left vertex, a list of its neighbors or an object from neighbors to weights.
          type: [object, 'null']
          additionalProperties:
            oneOf:
            - type: array
              items:
                $ref: '#/components/schemas/Label'
            - type: object
              additionalProperties:
                type: [number, boolean, 'null']
        matrix:
          description: Rows are left vertices. null and false are no edge, and on unweighted routes 0
            too.
          type: [array, 'null']
          items:
            type: array
            items:
              type: [number, boolean, 'null']
        no_edge:
          description: Further weights that mean no edge, such as 0 or 999999. [] says that 0 is an edge.
          type: [array, 'null']
          items:
            type: [number, string, boolean, 'null']
        left_needs:
          description: 'In place of edges: what each left vertex needs, by label or in the order of left.'
          anyOf:
          - oneOf:
            - type: object
              additionalProperties:
                type: array
                items:
                  $ref: '#/components/schemas/Label'
            - type: array
              items:
                type: array
                items:
                  $ref: '#/components/schemas/Label'
          - type: 'null'
        right_offers:
          description: What each right vertex offers. There is an edge where all that is needed is offered.
          anyOf:
          - oneOf:
            - type: object
              additionalProperties:
                type: array
                items:
                  $ref: '#/components/schemas/Label'
            - type: array
              items:
                type: array
                items:
                  $ref: '#/components/schemas/Label'
          - type: 'null'
        left_points:
          description: 'In place of edges: each left vertex''s coordinates, by label or in the order of
            left.'
          anyOf:
          - oneOf:
            - type: object
              additionalProperties:
                type: array
                items:
                  type: number
            - type: array
              items:
                type: array
                items:
                  type: number
          - type: 'null'
        right_points:
          description: Each right vertex's coordinates. An edge's weight is the distance.
          anyOf:
          - oneOf:
            - type: object
              additionalProperties:
                type: array
                items:
                  type: number
            - type: array
              items:
                type: array
                items:
                  type: number
          - type: 'null'
        metric:
          description: For points. The default is euclidean. haversine is in km, from [latitude, longitude].
          anyOf:
          - type: string
            enum: [euclidean, manhattan, cosine, haversine]
          - type: 'null'
        max_distance:
          description: 'For points: there is no edge beyond it.'
          type: [number, 'null']
        objective:
          type: string
          enum: [min, max]
        size:
          description: The best among the matchings with the most pairs, those that cover the left side,
            or all. The default is maximum, or with a threshold any.
          anyOf:
          - type: string
            enum: [maximum, cover-left, any]
          - type: 'null'
        threshold:
          description: A pair is worth only what it beats this weight by.
          type: [number, 'null']
        algorithm:
          description: hungarian-game is the paper's Hungarian method over ComputeAssignment. The default
            is "auto".
          type: string
          enum: [auto, hungarian-game]
      required: [objective]
      additionalProperties: false
      if:
        type: object
      then:
        oneOf:
        - required: [edges]
          properties:
            edges:
              not:
                type: 'null'
        - required: [adjacency]
          properties:
            adjacency:
              not:
                type: 'null'
        - required: [matrix]
          properties:
            matrix:
              not:
                type: 'null'
        - anyOf:
          - required: [left_needs, right_offers]
            properties:
              left_needs:
                not:
                  type: 'null'
              right_offers:
                not:
                  type: 'null'
          - required: [left_points, right_points]
            properties:
              left_points:
                not:
                  type: 'null'
              right_points:
                not:
                  type: 'null'
    Potentials:
      type: object
      properties:
        left:
          description: '[vertex, p]. A vertex that is not listed has 0.'
          type: array
          items:
            type: array
            prefixItems:
            - $ref: '#/components/schemas/Label'
            - type: number
            minItems: 2
            maxItems: 2
        right:
          description: '[vertex, q].'
          type: array
          items:
            type: array
            prefixItems:
            - $ref: '#/components/schemas/Label'
            - type: number
            minItems: 2
            maxItems: 2
        offset:
          type: number
      required: [left, offset, right]
    WeightedMatchingAnswer:
      type: object
      properties:
        warnings:
          description: Usually empty.
          type: array
          items:
            $ref: '#/components/schemas/Caution'
        read_as:
          description: How a file was understood.
          $ref: '#/components/schemas/ReadAs'
        status:
          description: With hall_violation, the parts of an optimal answer are null.
          type: string
          enum: [optimal, hall_violation]
        summary:
          description: A sentence or two, with long lists cut short.
          type: string
        matching:
          description: '[left, right, weight], in left order. /v1/verify does without the weights.'
          type: [array, 'null']
          items:
            oneOf:
            - type: array
              prefixItems:
              - $ref: '#/components/schemas/Label'
              - $ref: '#/components/schemas/Label'
              minItems: 2
              maxItems: 2
            - type: array
              prefixItems:
              - $ref: '#/components/schemas/Label'
              - $ref: '#/components/schemas/Label'
              - type: number
              minItems: 3
              maxItems: 3
        total:
          type: [number, 'null']
        unmatched:
          anyOf:
          - $ref: '#/components/schemas/Sides'
          - type: 'null'
        potentials:
          description: Egerváry's proof of optimality.
          anyOf:
          - $ref: '#/components/schemas/Potentials'
          - type: 'null'
        vertex_cover:
          description: Shows that no matching is larger.
          anyOf:
          - $ref: '#/components/schemas/Sides'
          - type: 'null'
        tolerance:
          description: Slack allowed per condition. 0 for integer weights.
          type: [number, 'null']
        hall_certificate:
          anyOf:
          - $ref: '#/components/schemas/HallCertificate'
          - type: 'null'
        verified:
          description: The checker's verdict on this very answer.
          type: boolean
        stats:
          $ref: '#/components/schemas/Stats'
        gap:
          description: The proved bound on the distance from the optimum. 0 for integer weights.
          type: [number, 'null']
        corrections:
          description: Further terms of the potentials, where one float each is too coarse. Usually empty.
          type: array
          items:
            $ref: '#/components/schemas/Potentials'
        fixes:
          description: 'For a Hall violation with needs: up to five, the fewest lacks first. If a fix''s
            right vertex offered what it lacks, one more left vertex could be matched.'
          type: array
          items:
            $ref: '#/components/schemas/Fix'
      required: [gap, hall_certificate, matching, stats, status, summary, tolerance, total, unmatched,
        verified, warnings]
    Group:
      type: object
      properties:
        members:
          description: Vertices of the group's own side.
          type: array
          items:
            $ref: '#/components/schemas/Label'
        min:
          description: The least that the members' loads add up to.
          anyOf:
          - oneOf:
            - type: number
              minimum: 0
              maximum: 1099511627776
          - type: 'null'
        max:
          description: The most that they add up to.
          anyOf:
          - oneOf:
            - type: number
              minimum: 0
              maximum: 1099511627776
            - type: string
              enum: [unlimited]
          - type: 'null'
        min_each:
          description: The least that each partner gets from the members.
          anyOf:
          - oneOf:
            - type: number
              minimum: 0
              maximum: 1099511627776
            - type: object
              additionalProperties:
                oneOf:
                - type: number
                  minimum: 0
                  maximum: 1099511627776
                - type: 'null'
          - type: 'null'
        max_each:
          description: The most that each gets from them.
          anyOf:
          - oneOf:
            - type: number
              minimum: 0
              maximum: 1099511627776
            - type: string
              enum: [unlimited]
            - type: object
              additionalProperties:
                oneOf:
                - type: number
                  minimum: 0
                  maximum: 1099511627776
                - type: string
                  enum: [unlimited]
                - type: 'null'
          - type: 'null'
        by_size:
          description: Whether min_each, max_each and an even goal count the members' sizes, and not pairs.
          type: [boolean, 'null']
        together:
          description: Give all members the same partners. The default is false.
          type: boolean
        penalty:
          description: 'With the goal penalties: max, max_each and together may be broken, at this cost
            a unit.'
          type: [number, 'null']
          minimum: 1.0e-09
          maximum: 1000000000.0
      required: [members]
    AllocationRequest:
      type: object
      properties:
        left_column:
          description: The column, or the key of edges that are objects, with the left labels.
          type: [string, 'null']
        right_column:
          description: The column, or the key of edges that are objects, with the right labels.
          type: [string, 'null']
        weight_column:
          description: The column, or the key of edges that are objects, with the weights.
          type: [string, 'null']
        ignore_columns:
          description: Columns or keys to leave out.
          type: [array, 'null']
          items:
            type: string
        time_limit:
          description: Seconds of solving. Can only lower the service's limit.
          type: [number, 'null']
          exclusiveMinimum: 0
        proof:
          description: false leaves the assignment, covers and potentials out of the reply, once checked.
            The default is true.
          type: boolean
        strict:
          description: Refuse a request that would get a warning about its input. The default is false.
          type: boolean
        left:
          description: The left side (the paper's V1). Inferred if left out.
          type: [array, 'null']
          items:
            $ref: '#/components/schemas/Label'
          uniqueItems: true
        right:
          description: The right side (V2). Inferred if left out.
          type: [array, 'null']
          items:
            $ref: '#/components/schemas/Label'
          uniqueItems: true
        edges:
          description: '[left, right], [left, right, weight], or an object with those keys. A weight of
            null or false is no edge.'
          type: [array, 'null']
          items:
            oneOf:
            - oneOf:
              - type: array
                prefixItems:
                - $ref: '#/components/schemas/Label'
                - $ref: '#/components/schemas/Label'
                minItems: 2
                maxItems: 2
              - type: array
                prefixItems:
                - $ref: '#/components/schemas/Label'
                - $ref: '#/components/schemas/Label'
                - type: [number, boolean, 'null']
                minItems: 3
                maxItems: 3
            - type: object
              additionalProperties: true
        adjacency:
          description: For each left vertex, a list of its neighbors or an object from neighbors to weights.
          type: [object, 'null']
          additionalProperties:
            oneOf:
            - type: array
              items:
                $ref: '#/components/schemas/Label'
            - type: object
              additionalProperties:
                type: [number, boolean, 'null']
        matrix:
          description: Rows are left vertices. null and false are no edge, and on unweighted routes 0
            too.
          type: [array, 'null']
          items:
            type: array
            items:
              type: [number, boolean, 'null']
        no_edge:
          description: Further weights that mean no edge, such as 0 or 999999. [] says that 0 is an edge.
          type: [array, 'null']
          items:
            type: [number, string, boolean, 'null']
        left_needs:
          description: 'In place of edges: what each left vertex needs, by label or in the order of left.'
          anyOf:
          - oneOf:
            - type: object
              additionalProperties:
                type: array
                items:
                  $ref: '#/components/schemas/Label'
            - type: array
              items:
                type: array
                items:
                  $ref: '#/components/schemas/Label'
          - type: 'null'
        right_offers:
          description: What each right vertex offers. There is an edge where all that is needed is offered.
          anyOf:
          - oneOf:
            - type: object
              additionalProperties:
                type: array
                items:
                  $ref: '#/components/schemas/Label'
            - type: array
              items:
                type: array
                items:
                  $ref: '#/components/schemas/Label'
          - type: 'null'
        left_points:
          description: 'In place of edges: each left vertex''s coordinates, by label or in the order of
            left.'
          anyOf:
          - oneOf:
            - type: object
              additionalProperties:
                type: array
                items:
                  type: number
            - type: array
              items:
                type: array
                items:
                  type: number
          - type: 'null'
        right_points:
          description: Each right vertex's coordinates. An edge's weight is the distance.
          anyOf:
          - oneOf:
            - type: object
              additionalProperties:
                type: array
                items:
                  type: number
            - type: array
              items:
                type: array
                items:
                  type: number
          - type: 'null'
        metric:
          description: For points. The default is euclidean. haversine is in km, from [latitude, longitude].
          anyOf:
          - type: string
            enum: [euclidean, manhattan, cosine, haversine]
          - type: 'null'
        max_distance:
          description: 'For points: there is no edge beyond it.'
          type: [number, 'null']
        left_min:
          description: 'The least load of a left vertex. One for all, an object by label, or a list in
            the side''s order. Default: 0.'
          anyOf:
          - oneOf:
            - type: number
              minimum: 0
              maximum: 1099511627776
            - type: object
              additionalProperties:
                oneOf:
                - type: number
                  minimum: 0
                  maximum: 1099511627776
                - type: 'null'
            - type: array
              items:
                oneOf:
                - type: number
                  minimum: 0
                  maximum: 1099511627776
                - type: 'null'
          - type: 'null'
        right_min:
          description: 'The least load of a right vertex. One for all, an object by label, or a list in
            the side''s order. Default: 0.'
          anyOf:
          - oneOf:
            - type: number
              minimum: 0
              maximum: 1099511627776
            - type: object
              additionalProperties:
                oneOf:
                - type: number
                  minimum: 0
                  maximum: 1099511627776
                - type: 'null'
            - type: array
              items:
                oneOf:
                - type: number
                  minimum: 0
                  maximum: 1099511627776
                - type: 'null'
          - type: 'null'
        left_max:
          description: 'The most. One for all, an object by label, or a list in the side''s order. Default:
            the larger of 1 and the minimum.'
          anyOf:
          - oneOf:
            - type: number
              minimum: 0
              maximum: 1099511627776
            - type: string
              enum: [unlimited]
            - type: object
              additionalProperties:
                oneOf:
                - type: number
                  minimum: 0
                  maximum: 1099511627776
                - type: string
                  enum: [unlimited]
                - type: 'null'
            - type: array
              items:
                oneOf:
                - type: number
                  minimum: 0
                  maximum: 1099511627776
                - type: string
                  enum: [unlimited]
                - type: 'null'
          - type: 'null'
        right_max:
          description: 'The most. One for all, an object by label, or a list in the side''s order. Default:
            the larger of 1 and the minimum.'
          anyOf:
          - oneOf:
            - type: number
              minimum: 0
              maximum: 1099511627776
            - type: string
              enum: [unlimited]
            - type: object
              additionalProperties:
                oneOf:
                - type: number
                  minimum: 0
                  maximum: 1099511627776
                - type: string
                  enum: [unlimited]
                - type: 'null'
            - type: array
              items:
                oneOf:
                - type: number
                  minimum: 0
                  maximum: 1099511627776
                - type: string
                  enum: [unlimited]
                - type: 'null'
          - type: 'null'
        left_groups:
          type: [object, 'null']
          description: Groups of left vertices by name. They may overlap.
          additionalProperties:
            $ref: '#/components/schemas/Group'
        right_groups:
          type: [object, 'null']
          description: Groups of right vertices by name. They may overlap.
          additionalProperties:
            $ref: '#/components/schemas/Group'
        left_times:
          description: '[start, end] by label, as numbers or ISO 8601 date-times, or null for none. No
            right vertex gets two that overlap, or one twice.'
          anyOf:
          - oneOf:
            - type: object
              additionalProperties:
                oneOf:
                - type: array
                  prefixItems:
                  - type: [number, string]
                  - type: [number, string]
                  minItems: 2
                  maxItems: 2
                - type: 'null'
            - type: array
              items:
                oneOf:
                - type: array
                  prefixItems:
                  - type: [number, string]
                  - type: [number, string]
                  minItems: 2
                  maxItems: 2
                - type: 'null'
          - type: 'null'
        right_times:
          description: '[start, end] by label, as numbers or ISO 8601 date-times, or null for none. No
            left vertex gets two that overlap, or one twice.'
          anyOf:
          - oneOf:
            - type: object
              additionalProperties:
                oneOf:
                - type: array
                  prefixItems:
                  - type: [number, string]
                  - type: [number, string]
                  minItems: 2
                  maxItems: 2
                - type: 'null'
            - type: array
              items:
                oneOf:
                - type: array
                  prefixItems:
                  - type: [number, string]
                  - type: [number, string]
                  minItems: 2
                  maxItems: 2
                - type: 'null'
          - type: 'null'
        left_sizes:
          description: What a left vertex adds to its partner's load, such as its hours. null is 1. right_min
            and right_max are then in that unit, with up to three decimals.
          anyOf:
          - oneOf:
            - type: number
              minimum: 0
              maximum: 1099511627776
            - type: object
              additionalProperties:
                oneOf:
                - type: number
                  minimum: 0
                  maximum: 1099511627776
                - type: 'null'
            - type: array
              items:
                oneOf:
                - type: number
                  minimum: 0
                  maximum: 1099511627776
                - type: 'null'
          - type: 'null'
        right_sizes:
          description: What a right vertex adds to its partner's load, such as its hours. null is 1. left_min
            and left_max are then in that unit, with up to three decimals.
          anyOf:
          - oneOf:
            - type: number
              minimum: 0
              maximum: 1099511627776
            - type: object
              additionalProperties:
                oneOf:
                - type: number
                  minimum: 0
                  maximum: 1099511627776
                - type: 'null'
            - type: array
              items:
                oneOf:
                - type: number
                  minimum: 0
                  maximum: 1099511627776
                - type: 'null'
          - type: 'null'
        left_optional:
          description: true, or a list of left vertices. Each has a load of 0 or at least its minimum,
            and is short of nothing if it is closed.
          anyOf:
          - oneOf:
            - type: boolean
            - type: array
              items:
                $ref: '#/components/schemas/Label'
          - type: 'null'
        right_optional:
          description: true, or a list of right vertices. Each has a load of 0 or at least its minimum,
            and is short of nothing if it is closed.
          anyOf:
          - oneOf:
            - type: boolean
            - type: array
              items:
                $ref: '#/components/schemas/Label'
          - type: 'null'
        left_shares:
          description: 'For even-left: loads are in proportion to these, such as contract hours. Every
            vertex needs one, above 0.'
          anyOf:
          - oneOf:
            - type: number
              minimum: 0
              maximum: 1099511627776
            - type: object
              additionalProperties:
                oneOf:
                - type: number
                  minimum: 0
                  maximum: 1099511627776
                - type: 'null'
            - type: array
              items:
                oneOf:
                - type: number
                  minimum: 0
                  maximum: 1099511627776
                - type: 'null'
          - type: 'null'
        right_shares:
          description: 'For even-right: loads are in proportion to these, such as contract hours. Every
            vertex needs one, above 0.'
          anyOf:
          - oneOf:
            - type: number
              minimum: 0
              maximum: 1099511627776
            - type: object
              additionalProperties:
                oneOf:
                - type: number
                  minimum: 0
                  maximum: 1099511627776
                - type: 'null'
            - type: array
              items:
                oneOf:
                - type: number
                  minimum: 0
                  maximum: 1099511627776
                - type: 'null'
          - type: 'null'
        left_history:
          description: 'For even-left: the load that each has carried already. Every vertex needs one.'
          anyOf:
          - oneOf:
            - type: number
              minimum: 0
              maximum: 1099511627776
            - type: object
              additionalProperties:
                oneOf:
                - type: number
                  minimum: 0
                  maximum: 1099511627776
                - type: 'null'
            - type: array
              items:
                oneOf:
                - type: number
                  minimum: 0
                  maximum: 1099511627776
                - type: 'null'
          - type: 'null'
        right_history:
          description: 'For even-right: the load that each has carried already. Every vertex needs one.'
          anyOf:
          - oneOf:
            - type: number
              minimum: 0
              maximum: 1099511627776
            - type: object
              additionalProperties:
                oneOf:
                - type: number
                  minimum: 0
                  maximum: 1099511627776
                - type: 'null'
            - type: array
              items:
                oneOf:
                - type: number
                  minimum: 0
                  maximum: 1099511627776
                - type: 'null'
          - type: 'null'
        left_priority:
          description: 'For left-priority: what each unit of a vertex''s load is worth. Higher ones are
            served first. Default: 0.'
          anyOf:
          - oneOf:
            - type: number
              minimum: 0
              maximum: 1099511627776
            - type: object
              additionalProperties:
                oneOf:
                - type: number
                  minimum: 0
                  maximum: 1099511627776
                - type: 'null'
            - type: array
              items:
                oneOf:
                - type: number
                  minimum: 0
                  maximum: 1099511627776
                - type: 'null'
          - type: 'null'
        right_priority:
          description: 'For right-priority: what each unit of a vertex''s load is worth. Higher ones are
            served first. Default: 0.'
          anyOf:
          - oneOf:
            - type: number
              minimum: 0
              maximum: 1099511627776
            - type: object
              additionalProperties:
                oneOf:
                - type: number
                  minimum: 0
                  maximum: 1099511627776
                - type: 'null'
            - type: array
              items:
                oneOf:
                - type: number
                  minimum: 0
                  maximum: 1099511627776
                - type: 'null'
          - type: 'null'
        rest:
          description: 'What must pass after the end of a time: one number, or an object by label. It
            is in the times'' unit, or in hours for date-times.'
          anyOf:
          - oneOf:
            - type: number
              minimum: 0
              maximum: 1099511627776
            - type: object
              additionalProperties:
                oneOf:
                - type: number
                  minimum: 0
                  maximum: 1099511627776
                - type: 'null'
          - type: 'null'
        pair_max:
          description: The most that one edge carries. The default is 1.
          oneOf:
          - type: integer
            minimum: 0
            maximum: 1099511627776
          - type: string
            enum: [unlimited]
        pinned:
          description: '[left, right] or [left, right, amount]: the least that these edges carry.'
          type: [array, 'null']
          items:
            oneOf:
            - type: array
              prefixItems:
              - $ref: '#/components/schemas/Label'
              - $ref: '#/components/schemas/Label'
              minItems: 2
              maxItems: 2
            - type: array
              prefixItems:
              - $ref: '#/components/schemas/Label'
              - $ref: '#/components/schemas/Label'
              - type: number
              minItems: 3
              maxItems: 3
        forbidden:
          description: '[left, right]: edges to take out of the graph.'
          type: [array, 'null']
          items:
            type: array
            prefixItems:
            - $ref: '#/components/schemas/Label'
            - $ref: '#/components/schemas/Label'
            minItems: 2
            maxItems: 2
        goals:
          description: 'What to optimize, in order of priority, after the minimums. Default: ["most"].
            Where no minimum is stated and the first goal would prefer nothing, most comes first. even-left:NAME
            evens out what the left vertices get from the right group NAME.'
          type: [array, 'null']
          items:
            anyOf:
            - type: string
              enum: [minimums, most, min-weight, max-weight, keep, min-largest, max-smallest, rank-maximal,
                left-minimums, even-left, left-priority, right-minimums, even-right, right-priority, penalties,
                lottery]
            - type: string
              pattern: ^(even-left:|even-right:)
          uniqueItems: true
        previous:
          description: An earlier allocation or matching to stay close to. It may name what is gone. Unless
            keep is a goal, it is added as the last one. With a pair_max of 1, each row is one pair.
          type: [array, 'null']
          items:
            oneOf:
            - type: array
              prefixItems:
              - $ref: '#/components/schemas/Label'
              - $ref: '#/components/schemas/Label'
              minItems: 2
              maxItems: 2
            - type: array
              prefixItems:
              - $ref: '#/components/schemas/Label'
              - $ref: '#/components/schemas/Label'
              - type: number
              minItems: 3
              maxItems: 3
        explain:
          description: 'Up to 20 of [left, right]: why the answer has each pair, or lacks it.'
          type: [array, 'null']
          items:
            type: array
            prefixItems:
            - $ref: '#/components/schemas/Label'
            - $ref: '#/components/schemas/Label'
            minItems: 2
            maxItems: 2
        seed:
          description: Draws lots among equally good answers, with the last goal lottery. A vertex's ticket
            is the SHA-256 of SEED:LABEL, and the lower ticket is served first.
          anyOf:
          - oneOf:
            - type: integer
            - type: string
              minLength: 1
          - type: 'null'
      additionalProperties: false
      if:
        type: object
      then:
        oneOf:
        - required: [edges]
          properties:
            edges:
              not:
                type: 'null'
        - required: [adjacency]
          properties:
            adjacency:
              not:
                type: 'null'
        - required: [matrix]
          properties:
            matrix:
              not:
                type: 'null'
        - anyOf:
          - required: [left_needs, right_offers]
            properties:
              left_needs:
                not:
                  type: 'null'
              right_offers:
                not:
                  type: 'null'
          - required: [left_points, right_points]
            properties:
              left_points:
                not:
                  type: 'null'
              right_points:
                not:
                  type: 'null'
    Loads:
      type: object
      properties:
        left:
          description: '[vertex, load], for every vertex.'
          type: array
          items:
            type: array
            prefixItems:
            - $ref: '#/components/schemas/Label'
            - type: number
            minItems: 2
            maxItems: 2
        right:
          type: array
          items:
            type: array
            prefixItems:
            - $ref: '#/components/schemas/Label'
            - type: number
            minItems: 2
            maxItems: 2
      required: [left, right]
    HeldBy:
      type: object
      properties:
        left_times:
          description: A vertex and a partner, who gets at most one of those that last over that vertex's
            start.
          type: array
          items:
            type: array
            prefixItems:
            - $ref: '#/components/schemas/Label'
            - $ref: '#/components/schemas/Label'
            minItems: 2
            maxItems: 2
        right_times:
          description: A vertex and a partner, who gets at most one of those that last over that vertex's
            start.
          type: array
          items:
            type: array
            prefixItems:
            - $ref: '#/components/schemas/Label'
            - $ref: '#/components/schemas/Label'
            minItems: 2
            maxItems: 2
        left_together:
          description: A vertex and a partner, from whom it gets as much as the first vertex that it goes
            with.
          type: array
          items:
            type: array
            prefixItems:
            - $ref: '#/components/schemas/Label'
            - $ref: '#/components/schemas/Label'
            minItems: 2
            maxItems: 2
        right_together:
          description: A vertex and a partner, from whom it gets as much as the first vertex that it goes
            with.
          type: array
          items:
            type: array
            prefixItems:
            - $ref: '#/components/schemas/Label'
            - $ref: '#/components/schemas/Label'
            minItems: 2
            maxItems: 2
        left_apart:
          description: 'Where together has a penalty: "/group/member", and a partner.'
          type: array
          items:
            type: array
            prefixItems:
            - $ref: '#/components/schemas/Label'
            - $ref: '#/components/schemas/Label'
            minItems: 2
            maxItems: 2
        right_apart:
          description: 'Where together has a penalty: "/group/member", and a partner.'
          type: array
          items:
            type: array
            prefixItems:
            - $ref: '#/components/schemas/Label'
            - $ref: '#/components/schemas/Label'
            minItems: 2
            maxItems: 2
        left:
          description: Vertices at their maximum.
          type: array
          items:
            $ref: '#/components/schemas/Label'
        right:
          type: array
          items:
            $ref: '#/components/schemas/Label'
        left_groups:
          description: '[name, null] for a group''s max, and [name, partner] for its max_each.'
          type: array
          items:
            type: array
            prefixItems:
            - $ref: '#/components/schemas/Label'
            - oneOf:
              - $ref: '#/components/schemas/Label'
              - type: 'null'
            minItems: 2
            maxItems: 2
        right_groups:
          type: array
          items:
            type: array
            prefixItems:
            - $ref: '#/components/schemas/Label'
            - oneOf:
              - $ref: '#/components/schemas/Label'
              - type: 'null'
            minItems: 2
            maxItems: 2
    Shortage:
      type: object
      properties:
        left:
          description: The vertices in need.
          type: array
          items:
            $ref: '#/components/schemas/Label'
        right:
          type: array
          items:
            $ref: '#/components/schemas/Label'
        needs:
          description: The sum of their minimums.
          type: number
        available:
          description: What they get. In a certificate, no allocation gives more.
          type: number
        held_by:
          description: The constraints that hold them back, besides pair_max and pins.
          $ref: '#/components/schemas/HeldBy'
        detail:
          description: The same in one sentence. /v1/verify does not check it.
          type: string
        left_groups:
          description: '[name, null] for a group''s min, or [name, partner] for its min_each.'
          type: array
          items:
            type: array
            prefixItems:
            - $ref: '#/components/schemas/Label'
            - oneOf:
              - $ref: '#/components/schemas/Label'
              - type: 'null'
            minItems: 2
            maxItems: 2
        right_groups:
          type: array
          items:
            type: array
            prefixItems:
            - $ref: '#/components/schemas/Label'
            - oneOf:
              - $ref: '#/components/schemas/Label'
              - type: 'null'
            minItems: 2
            maxItems: 2
      required: [held_by]
    Changes:
      type: object
      properties:
        added:
          description: '[left, right, by how much].'
          type: array
          items:
            oneOf:
            - type: array
              prefixItems:
              - $ref: '#/components/schemas/Label'
              - $ref: '#/components/schemas/Label'
              minItems: 2
              maxItems: 2
            - type: array
              prefixItems:
              - $ref: '#/components/schemas/Label'
              - $ref: '#/components/schemas/Label'
              - type: number
              minItems: 3
              maxItems: 3
        removed:
          description: Likewise, with the edges that are gone.
          type: array
          items:
            oneOf:
            - type: array
              prefixItems:
              - $ref: '#/components/schemas/Label'
              - $ref: '#/components/schemas/Label'
              minItems: 2
              maxItems: 2
            - type: array
              prefixItems:
              - $ref: '#/components/schemas/Label'
              - $ref: '#/components/schemas/Label'
              - type: number
              minItems: 3
              maxItems: 3
      required: [added, removed]
    Cut:
      type: object
      properties:
        side:
          type: string
          enum: [left, right]
        vertex:
          $ref: '#/components/schemas/Label'
        bound:
          type: string
          enum: [min, max]
        divisor:
          type: number
        full:
          description: Partners whose edges are counted down from their maximum.
          type: array
          items:
            $ref: '#/components/schemas/Label'
        price:
          type: number
      required: [bound, divisor, full, price, side, vertex]
    Prices:
      type: object
      properties:
        left_times:
          description: A vertex and a partner, who gets at most one of those that last over that vertex's
            start. Then the price.
          type: array
          items:
            type: array
            prefixItems:
            - $ref: '#/components/schemas/Label'
            - $ref: '#/components/schemas/Label'
            - type: number
            minItems: 3
            maxItems: 3
        right_times:
          description: A vertex and a partner, who gets at most one of those that last over that vertex's
            start. Then the price.
          type: array
          items:
            type: array
            prefixItems:
            - $ref: '#/components/schemas/Label'
            - $ref: '#/components/schemas/Label'
            - type: number
            minItems: 3
            maxItems: 3
        left_together:
          description: A vertex and a partner, from whom it gets as much as the first vertex that it goes
            with. Then the price.
          type: array
          items:
            type: array
            prefixItems:
            - $ref: '#/components/schemas/Label'
            - $ref: '#/components/schemas/Label'
            - type: number
            minItems: 3
            maxItems: 3
        right_together:
          description: A vertex and a partner, from whom it gets as much as the first vertex that it goes
            with. Then the price.
          type: array
          items:
            type: array
            prefixItems:
            - $ref: '#/components/schemas/Label'
            - $ref: '#/components/schemas/Label'
            - type: number
            minItems: 3
            maxItems: 3
        left_apart:
          description: 'Where together has a penalty: "/group/member", and a partner. Then the price.'
          type: array
          items:
            type: array
            prefixItems:
            - $ref: '#/components/schemas/Label'
            - $ref: '#/components/schemas/Label'
            - type: number
            minItems: 3
            maxItems: 3
        right_apart:
          description: 'Where together has a penalty: "/group/member", and a partner. Then the price.'
          type: array
          items:
            type: array
            prefixItems:
            - $ref: '#/components/schemas/Label'
            - $ref: '#/components/schemas/Label'
            - type: number
            minItems: 3
            maxItems: 3
        left:
          description: '[vertex, price]. One that is not listed has 0.'
          type: array
          items:
            type: array
            prefixItems:
            - $ref: '#/components/schemas/Label'
            - type: number
            minItems: 2
            maxItems: 2
        right:
          type: array
          items:
            type: array
            prefixItems:
            - $ref: '#/components/schemas/Label'
            - type: number
            minItems: 2
            maxItems: 2
        left_groups:
          description: '[name, partner, price]. The partner is null for the group''s max.'
          type: array
          items:
            type: array
            prefixItems:
            - $ref: '#/components/schemas/Label'
            - oneOf:
              - $ref: '#/components/schemas/Label'
              - type: 'null'
            - type: number
            minItems: 3
            maxItems: 3
        right_groups:
          type: array
          items:
            type: array
            prefixItems:
            - $ref: '#/components/schemas/Label'
            - oneOf:
              - $ref: '#/components/schemas/Label'
              - type: 'null'
            - type: number
            minItems: 3
            maxItems: 3
        cuts:
          type: array
          items:
            $ref: '#/components/schemas/Cut'
    Case:
      type: object
      properties:
        left:
          description: 'With right, an edge. Alone, an optional vertex: first closed, then open.'
          $ref: '#/components/schemas/Label'
        right:
          $ref: '#/components/schemas/Label'
        at_most:
          description: The edge's amount is first at most this, and then more.
          type: integer
          minimum: 0
        prices:
          $ref: '#/components/schemas/Prices'
        goal_prices:
          type: array
          items:
            type: number
    GoalProof:
      type: object
      properties:
        goal:
          type: string
        value:
          description: The sum of the goal's costs.
          type: number
        tolerance:
          description: A reduced cost within this counts as 0. It is 0 but for fractional totals.
          type: number
        prices:
          $ref: '#/components/schemas/Prices'
        worst_weight:
          description: For min-largest and max-smallest, if any edge is in use.
          type: number
        corrections:
          description: Further terms of the prices, where one float each is too coarse.
          type: array
          items:
            $ref: '#/components/schemas/Prices'
        bound:
          description: No allocation that is as good on the earlier goals has a lower value.
          type: number
        weight:
          description: 'For rank-maximal: the weight whose pairs this entry counts.'
          type: number
        goal_prices:
          description: For each earlier entry, where it needs any.
          type: array
          items:
            type: number
        cases:
          description: 'Where prices alone leave a gap: a tree in preorder, with prices at each leaf.'
          type: array
          items:
            $ref: '#/components/schemas/Case'
      required: [goal, prices]
    Broken:
      type: object
      properties:
        group:
          $ref: '#/components/schemas/Label'
        partner:
          description: null for the group's max.
          anyOf:
          - $ref: '#/components/schemas/Label'
          - type: 'null'
        by:
          description: The units by which it is broken.
          type: number
        penalty:
          description: 'What that costs: by × the group''s penalty.'
          type: number
        side:
          description: The group's side.
          type: string
          enum: [left, right]
        rule:
          type: string
          enum: [max, max_each, together]
      required: [by, group, partner, penalty]
    Lottery:
      type: object
      properties:
        left:
          description: Every vertex, from the first in the draw to the last.
          type: array
          items:
            $ref: '#/components/schemas/Label'
        right:
          type: array
          items:
            $ref: '#/components/schemas/Label'
      required: [left, right]
    Explanation:
      type: object
      properties:
        left:
          $ref: '#/components/schemas/Label'
        right:
          $ref: '#/components/schemas/Label'
        verdict:
          description: null if nothing was proved in time, with the warning not_explained.
          anyOf:
          - type: string
            enum: [as_good, worse, impossible]
          - type: 'null'
        detail:
          description: The same in words.
          type: string
        goal:
          description: 'With worse: the first goal that suffers.'
          type: string
        by:
          description: How much its value rises, or else its worst weight.
          type: number
        weight:
          description: 'For rank-maximal: the weight that gets fewer pairs.'
          type: number
        changes:
          description: The fewest that lead from the answer to it.
          $ref: '#/components/schemas/Changes'
        rule:
          description: 'With impossible: no_edge, or the condition that /v1/verify would name.'
          type: string
      required: [detail, left, right, verdict]
    AllocationAnswer:
      type: object
      properties:
        warnings:
          description: Usually empty.
          type: array
          items:
            $ref: '#/components/schemas/Caution'
        read_as:
          description: How a file was understood.
          $ref: '#/components/schemas/ReadAs'
        status:
          description: short if some minimum cannot be met.
          type: string
          enum: [complete, short]
        summary:
          description: A sentence or two, with long lists cut short.
          type: string
        allocation:
          description: '[left, right, amount], in left order. For /v1/verify, amounts left out are 1.'
          type: array
          items:
            oneOf:
            - type: array
              prefixItems:
              - $ref: '#/components/schemas/Label'
              - $ref: '#/components/schemas/Label'
              minItems: 2
              maxItems: 2
            - type: array
              prefixItems:
              - $ref: '#/components/schemas/Label'
              - $ref: '#/components/schemas/Label'
              - type: number
              minItems: 3
              maxItems: 3
        size:
          description: The sum of the amounts.
          type: integer
          minimum: 0
        total:
          description: The sum of weight × amount, if a goal uses weights.
          type: [number, 'null']
        loads:
          $ref: '#/components/schemas/Loads'
        unmet:
          description: What is missing to the minimums, on both sides together.
          type: number
        shortages:
          description: Why that is missing, the largest gap first.
          type: array
          items:
            $ref: '#/components/schemas/Shortage'
        changes:
          description: From previous, if the request has it.
          anyOf:
          - $ref: '#/components/schemas/Changes'
          - type: 'null'
        proof:
          description: For minimums, and then for each goal.
          type: array
          items:
            $ref: '#/components/schemas/GoalProof'
        verified:
          description: The checker's verdict on this very answer.
          type: boolean
        stats:
          $ref: '#/components/schemas/Stats'
        gap:
          description: The proved bound on the distance from the optimum. 0 for integer weights.
          type: [number, 'null']
        optimal:
          description: Whether every bound meets its value. If not, the warning not_proved_best says more.
          type: boolean
        profile:
          description: '[weight, amount] in rising order, if a goal uses weights and they have at most
            20 values.'
          type: array
          items:
            type: array
            prefixItems:
            - type: number
            - type: number
            minItems: 2
            maxItems: 2
        broken:
          description: The costliest first, if some group has a penalty.
          type: array
          items:
            $ref: '#/components/schemas/Broken'
        lottery:
          description: The order of the draw, if there is a seed.
          $ref: '#/components/schemas/Lottery'
        explanations:
          description: One for each row of explain.
          type: array
          items:
            $ref: '#/components/schemas/Explanation'
      required: [allocation, changes, gap, loads, optimal, shortages, size, stats, status, summary, total,
        unmet, verified, warnings]
    StableRequest:
      type: object
      properties:
        time_limit:
          description: Seconds of solving. Can only lower the service's limit.
          type: [number, 'null']
          exclusiveMinimum: 0
        proof:
          description: false leaves the assignment, covers and potentials out of the reply, once checked.
            The default is true.
          type: boolean
        strict:
          description: Refuse a request that would get a warning about its input. The default is false.
          type: boolean
        left_preferences:
          description: Each left vertex's list of right vertices, best first. An inner list is a tie.
          type: object
          additionalProperties:
            type: array
            items:
              oneOf:
              - $ref: '#/components/schemas/Label'
              - type: array
                items:
                  $ref: '#/components/schemas/Label'
        right_preferences:
          description: Likewise. Without it, each right vertex takes all who name it, tied.
          type: [object, 'null']
          additionalProperties:
            type: array
            items:
              oneOf:
              - $ref: '#/components/schemas/Label'
              - type: array
                items:
                  $ref: '#/components/schemas/Label'
        right_max:
          description: The places of every right vertex, or of some by label. The default is 1. The default
            is 1.
          oneOf:
          - type: integer
            minimum: 0
          - type: string
            enum: [unlimited]
          - type: object
            additionalProperties:
              oneOf:
              - type: integer
                minimum: 0
              - type: string
                enum: [unlimited]
        favor:
          description: The side whose best stable matching is wanted. The default is "left".
          type: string
          enum: [left, right]
        seed:
          description: 'Breaks every tie by ticket: the lower SHA-256 of SEED:LABEL.'
          anyOf:
          - oneOf:
            - type: integer
            - type: string
              minLength: 1
          - type: 'null'
      required: [left_preferences]
      additionalProperties: false
    StableMatchingAnswer:
      type: object
      properties:
        warnings:
          description: Usually empty.
          type: array
          items:
            $ref: '#/components/schemas/Caution'
        read_as:
          description: How a file was understood.
          $ref: '#/components/schemas/ReadAs'
        size:
          type: integer
          minimum: 0
        summary:
          description: A sentence or two, with long lists cut short.
          type: string
        matching:
          description: '[left, right], in left order.'
          type: array
          items:
            type: array
            prefixItems:
            - $ref: '#/components/schemas/Label'
            - $ref: '#/components/schemas/Label'
            minItems: 2
            maxItems: 2
        unmatched:
          description: Those without any partner.
          $ref: '#/components/schemas/Sides'
        profile:
          description: How many left vertices got their first choice, their second, and so on. A tie is
            one.
          type: array
          items:
            type: integer
            minimum: 0
        cutoffs:
          description: '[right, left]: each right vertex that is full, and the last that it took.'
          type: array
          items:
            type: array
            prefixItems:
            - $ref: '#/components/schemas/Label'
            - $ref: '#/components/schemas/Label'
            minItems: 2
            maxItems: 2
        unreturned:
          description: Entries, of both sides, that the other side does not return.
          type: integer
          minimum: 0
        verified:
          description: The checker's verdict on this very answer.
          type: boolean
        stats:
          $ref: '#/components/schemas/Stats'
      required: [cutoffs, matching, profile, size, stats, summary, unmatched, unreturned, verified, warnings]
    HypergraphRequest:
      type: object
      properties:
        time_limit:
          description: Seconds of solving. Can only lower the service's limit.
          type: [number, 'null']
          exclusiveMinimum: 0
        proof:
          description: false leaves the assignment, covers and potentials out of the reply, once checked.
            The default is true.
          type: boolean
        strict:
          description: Refuse a request that would get a warning about its input. The default is false.
          type: boolean
        hyperedges:
          description: An object from ids to lists of vertices, or a list whose ids are its positions.
          oneOf:
          - type: object
            additionalProperties:
              type: array
              items:
                $ref: '#/components/schemas/Label'
              minItems: 1
              uniqueItems: true
          - type: array
            items:
              type: array
              items:
                $ref: '#/components/schemas/Label'
              minItems: 1
              uniqueItems: true
        cover:
          description: 'The paper''s U: every hyperedge holds exactly one of these. Without it, the job
            is a maximum matching.'
          type: [array, 'null']
          items:
            $ref: '#/components/schemas/Label'
          uniqueItems: true
      required: [hyperedges]
      additionalProperties: false
    HypergraphSigma:
      type: object
      properties:
        v0:
          anyOf:
          - type: string
            enum: [e0]
          - type: 'null'
        v1:
          description: The r for which σ(v1) = f_r.
          anyOf:
          - $ref: '#/components/schemas/Label'
          - type: 'null'
        vertices:
          description: '[vertex, hyperedge id]. Others have no move.'
          type: array
          items:
            type: array
            prefixItems:
            - $ref: '#/components/schemas/Label'
            - $ref: '#/components/schemas/Label'
            minItems: 2
            maxItems: 2
      required: [v0, v1, vertices]
    HypergraphAssignment:
      type: object
      properties:
        reachable:
          description: R, which always holds v0 and v1 too.
          type: array
          items:
            $ref: '#/components/schemas/Label'
        sigma:
          $ref: '#/components/schemas/HypergraphSigma'
      required: [reachable, sigma]
    OddCycle:
      type: object
      properties:
        vertices:
          type: array
          items:
            $ref: '#/components/schemas/Label'
        hyperedges:
          description: Hyperedge i holds vertices i and i + 1, and no other.
          type: array
          items:
            $ref: '#/components/schemas/Label'
      required: [hyperedges, vertices]
    HypergraphStats:
      type: object
      properties:
        algorithm:
          description: lp, mip if an integer search ran, or push-relabel for a graph.
          type: string
        vertices:
          type: integer
          minimum: 0
        hyperedges:
          type: integer
          minimum: 0
        memberships:
          type: integer
          minimum: 0
      required: [algorithm, hyperedges, memberships, vertices]
    HypergraphMatchingAnswer:
      type: object
      properties:
        warnings:
          description: Usually empty.
          type: array
          items:
            $ref: '#/components/schemas/Caution'
        read_as:
          description: How a file was understood.
          $ref: '#/components/schemas/ReadAs'
        status:
          type: string
          enum: [matched, no_cover, maximum, not_balanced]
        summary:
          description: A sentence or two, with long lists cut short.
          type: string
        matching:
          description: Ids of disjoint hyperedges.
          type: array
          items:
            $ref: '#/components/schemas/Label'
        transversal:
          description: As many vertices, meeting every hyperedge.
          type: [array, 'null']
          items:
            $ref: '#/components/schemas/Label'
        assignment:
          description: With matched and no_cover.
          anyOf:
          - $ref: '#/components/schemas/HypergraphAssignment'
          - type: 'null'
        odd_cycle:
          description: With not_balanced, unless time ran out.
          anyOf:
          - $ref: '#/components/schemas/OddCycle'
          - type: 'null'
        fractional_transversal:
          description: 'With not_balanced: [vertex, weight], such that every hyperedge weighs at least
            1.'
          type: [array, 'null']
          items:
            type: array
            prefixItems:
            - $ref: '#/components/schemas/Label'
            - type: number
            minItems: 2
            maxItems: 2
        verified:
          description: The checker's verdict on this very answer.
          type: boolean
        stats:
          $ref: '#/components/schemas/HypergraphStats'
        cover_possible:
          description: true or false where that is proved. Otherwise, or without a cover, null.
          type: [boolean, 'null']
      required: [cover_possible, matching, odd_cycle, stats, status, summary, transversal, verified, warnings]
    HypergraphGameRequest:
      type: object
      properties:
        time_limit:
          description: Seconds of solving. Can only lower the service's limit.
          type: [number, 'null']
          exclusiveMinimum: 0
        proof:
          description: false leaves the assignment, covers and potentials out of the reply, once checked.
            The default is true.
          type: boolean
        strict:
          description: Refuse a request that would get a warning about its input. The default is false.
          type: boolean
        hyperedges:
          description: An object from ids to lists of vertices, or a list whose ids are its positions.
          oneOf:
          - type: object
            additionalProperties:
              type: array
              items:
                $ref: '#/components/schemas/Label'
              minItems: 1
              uniqueItems: true
          - type: array
            items:
              type: array
              items:
                $ref: '#/components/schemas/Label'
              minItems: 1
              uniqueItems: true
        cover:
          description: 'The paper''s U: every hyperedge holds exactly one of these.'
          type: array
          items:
            $ref: '#/components/schemas/Label'
          uniqueItems: true
        play:
          description: The moves after v0 e0. Player 1 opens with a vertex r of the cover, which stands
            for v1 and f_r. Every later move is [vertex, hyperedge id].
          type: array
          items:
            oneOf:
            - $ref: '#/components/schemas/Label'
            - type: array
              prefixItems:
              - $ref: '#/components/schemas/Label'
              - $ref: '#/components/schemas/Label'
              minItems: 2
              maxItems: 2
      required: [cover, hyperedges]
      additionalProperties: false
    HypergraphGameAnswer:
      type: object
      properties:
        warnings:
          description: Usually empty.
          type: array
          items:
            $ref: '#/components/schemas/Caution'
        read_as:
          description: How a file was understood.
          $ref: '#/components/schemas/ReadAs'
        to_move:
          type: integer
          enum: [1, 2]
        legal_moves:
          type: array
          items:
            oneOf:
            - $ref: '#/components/schemas/Label'
            - type: array
              prefixItems:
              - $ref: '#/components/schemas/Label'
              - $ref: '#/components/schemas/Label'
              minItems: 2
              maxItems: 2
        winner:
          description: null where it cannot be proved; the summary says why.
          anyOf:
          - type: integer
            enum: [1, 2]
          - type: 'null'
        winning_move:
          description: If the player to move is the winner.
          anyOf:
          - oneOf:
            - $ref: '#/components/schemas/Label'
            - type: array
              prefixItems:
              - $ref: '#/components/schemas/Label'
              - $ref: '#/components/schemas/Label'
              minItems: 2
              maxItems: 2
          - type: 'null'
        strategy_move:
          description: That of Proposition 5, proved to win or not.
          anyOf:
          - oneOf:
            - $ref: '#/components/schemas/Label'
            - type: array
              prefixItems:
              - $ref: '#/components/schemas/Label'
              - $ref: '#/components/schemas/Label'
              minItems: 2
              maxItems: 2
          - type: 'null'
        finished:
          description: Whether the player to move has no move, and so has lost.
          type: boolean
        summary:
          type: string
      required: [finished, legal_moves, strategy_move, summary, to_move, warnings, winner, winning_move]
    VerifyRequest:
      oneOf:
      - $ref: '#/components/schemas/SolveVerifyRequest'
      - $ref: '#/components/schemas/MaximumMatchingVerifyRequest'
      - $ref: '#/components/schemas/DecompositionVerifyRequest'
      - $ref: '#/components/schemas/WeightedMatchingVerifyRequest'
      - $ref: '#/components/schemas/AllocationVerifyRequest'
      - $ref: '#/components/schemas/StableMatchingVerifyRequest'
      - $ref: '#/components/schemas/HypergraphMatchingVerifyRequest'
    Fault:
      type: object
      properties:
        condition:
          description: The name of the condition that fails, such as C2.
          type: string
        detail:
          type: string
      required: [condition, detail]
    GoalValue:
      type: object
      properties:
        goal:
          type: string
        value:
          description: null if it takes the weight of a pair that is no edge.
          type: [number, 'null']
        best:
          description: That of the best plan. null if time ran out first.
          type: [number, 'null']
        weight:
          description: 'For rank-maximal: the weight whose pairs it counts.'
          type: number
        worst_weight:
          description: For min-largest and max-smallest. The value is the amount at that weight.
          type: number
        best_worst_weight:
          type: number
        bound:
          description: 'If best is not proved: the lowest that it can be.'
          type: number
        detail:
          description: 'If the plan misses minimums: who is short, and of what.'
          type: string
      required: [best, goal, value]
    Verdict:
      type: object
      properties:
        warnings:
          description: Usually empty.
          type: array
          items:
            $ref: '#/components/schemas/Caution'
        read_as:
          description: How a file was understood.
          $ref: '#/components/schemas/ReadAs'
        verified:
          type: boolean
        faults:
          type: array
          items:
            $ref: '#/components/schemas/Fault'
        gap:
          description: 'For a verified answer with weights: how far it can be from the optimum.'
          type: [number, 'null']
        unproved:
          description: Claims that passed without a proof.
          type: array
          items:
            type: string
        goals:
          description: With supply_proof, in order.
          type: array
          items:
            $ref: '#/components/schemas/GoalValue'
      required: [faults, gap, unproved, verified, warnings]
    BatchRequest:
      type: object
      properties:
        requests:
          description: Limits apply to all of them together.
          type: array
          items:
            $ref: '#/components/schemas/BatchItem'
      required: [requests]
      additionalProperties: false
    BatchReply:
      type: object
      properties:
        status:
          description: The HTTP status that this request would have had on its own.
          type: integer
          minimum: 0
        body:
          description: Its answer, or its error.
          anyOf:
          - $ref: '#/components/schemas/Error'
          - $ref: '#/components/schemas/SolveAnswer'
          - $ref: '#/components/schemas/MaximumMatchingAnswer'
          - $ref: '#/components/schemas/DecompositionAnswer'
          - $ref: '#/components/schemas/GameAnswer'
          - $ref: '#/components/schemas/WeightedMatchingAnswer'
          - $ref: '#/components/schemas/AllocationAnswer'
          - $ref: '#/components/schemas/StableMatchingAnswer'
          - $ref: '#/components/schemas/HypergraphMatchingAnswer'
          - $ref: '#/components/schemas/HypergraphGameAnswer'
          - $ref: '#/components/schemas/Verdict'
        id:
          description: As in the request, if it had one.
          $ref: '#/components/schemas/Label'
      required: [body, status]
    BatchAnswer:
      type: object
      properties:
        results:
          description: In the order of the requests.
          type: array
          items:
            $ref: '#/components/schemas/BatchReply'
      required: [results]
    SolveClaim:
      type: object
      properties:
        warnings:
          description: Usually empty.
          type: array
          items:
            $ref: '#/components/schemas/Caution'
        read_as:
          description: How a file was understood.
          $ref: '#/components/schemas/ReadAs'
        status:
          type: string
          enum: [matched, hall_violation]
        summary:
          description: A sentence or two, with long lists cut short.
          type: string
        matching:
          description: '[left, right], in left order.'
          type: [array, 'null']
          items:
            type: array
            prefixItems:
            - $ref: '#/components/schemas/Label'
            - $ref: '#/components/schemas/Label'
            minItems: 2
            maxItems: 2
        hall_certificate:
          anyOf:
          - $ref: '#/components/schemas/HallCertificate'
          - type: 'null'
        assignment:
          description: The paper's (R, σ).
          $ref: '#/components/schemas/Assignment'
        verified:
          description: The checker's verdict on this very answer.
          type: boolean
        stats:
          $ref: '#/components/schemas/SolveStats'
        trace:
          description: Only on request.
          $ref: '#/components/schemas/Trace'
        fixes:
          description: 'For a Hall violation with needs: up to five, the fewest lacks first. If a fix''s
            right vertex offered what it lacks, one more left vertex could be matched.'
          type: array
          items:
            $ref: '#/components/schemas/Fix'
      additionalProperties: false
    MaximumMatchingClaim:
      type: object
      properties:
        warnings:
          description: Usually empty.
          type: array
          items:
            $ref: '#/components/schemas/Caution'
        read_as:
          description: How a file was understood.
          $ref: '#/components/schemas/ReadAs'
        size:
          type: integer
          minimum: 0
        summary:
          description: A sentence or two, with long lists cut short.
          type: string
        matching:
          description: '[left, right], in left order.'
          type: array
          items:
            type: array
            prefixItems:
            - $ref: '#/components/schemas/Label'
            - $ref: '#/components/schemas/Label'
            minItems: 2
            maxItems: 2
        unmatched:
          $ref: '#/components/schemas/Sides'
        vertex_cover:
          description: As many vertices as pairs, meeting every edge (König).
          $ref: '#/components/schemas/Sides'
        verified:
          description: The checker's verdict on this very answer.
          type: boolean
        stats:
          $ref: '#/components/schemas/Stats'
      additionalProperties: false
    DecompositionClaim:
      type: object
      properties:
        warnings:
          description: Usually empty.
          type: array
          items:
            $ref: '#/components/schemas/Caution'
        read_as:
          description: How a file was understood.
          $ref: '#/components/schemas/ReadAs'
        size:
          type: integer
          minimum: 0
        summary:
          description: A sentence or two, with long lists cut short.
          type: string
        matching:
          description: '[left, right], in left order.'
          type: array
          items:
            type: array
            prefixItems:
            - $ref: '#/components/schemas/Label'
            - $ref: '#/components/schemas/Label'
            minItems: 2
            maxItems: 2
        unmatched:
          $ref: '#/components/schemas/Sides'
        vertex_cover:
          description: As many vertices as pairs, meeting every edge (König).
          $ref: '#/components/schemas/Sides'
        verified:
          description: The checker's verdict on this very answer.
          type: boolean
        stats:
          $ref: '#/components/schemas/Stats'
        crowded:
          description: Left vertices that can be left out, and their neighbors.
          $ref: '#/components/schemas/Sides'
        blocks:
          description: Irreducible, with left[i] matched to right[i].
          type: array
          items:
            $ref: '#/components/schemas/Sides'
        spare:
          description: Right vertices that can be left out, and their neighbors.
          $ref: '#/components/schemas/Sides'
        forced_edges:
          description: In every maximum matching.
          type: array
          items:
            type: array
            prefixItems:
            - $ref: '#/components/schemas/Label'
            - $ref: '#/components/schemas/Label'
            minItems: 2
            maxItems: 2
        impossible_edges:
          description: In no maximum matching.
          type: array
          items:
            type: array
            prefixItems:
            - $ref: '#/components/schemas/Label'
            - $ref: '#/components/schemas/Label'
            minItems: 2
            maxItems: 2
      additionalProperties: false
    WeightedMatchingClaim:
      type: object
      properties:
        warnings:
          description: Usually empty.
          type: array
          items:
            $ref: '#/components/schemas/Caution'
        read_as:
          description: How a file was understood.
          $ref: '#/components/schemas/ReadAs'
        status:
          description: With hall_violation, the parts of an optimal answer are null.
          type: string
          enum: [optimal, hall_violation]
        summary:
          description: A sentence or two, with long lists cut short.
          type: string
        matching:
          description: '[left, right, weight], in left order. /v1/verify does without the weights.'
          type: [array, 'null']
          items:
            oneOf:
            - type: array
              prefixItems:
              - $ref: '#/components/schemas/Label'
              - $ref: '#/components/schemas/Label'
              minItems: 2
              maxItems: 2
            - type: array
              prefixItems:
              - $ref: '#/components/schemas/Label'
              - $ref: '#/components/schemas/Label'
              - type: number
              minItems: 3
              maxItems: 3
        total:
          type: [number, 'null']
        unmatched:
          anyOf:
          - $ref: '#/components/schemas/Sides'
          - type: 'null'
        potentials:
          description: Egerváry's proof of optimality.
          anyOf:
          - $ref: '#/components/schemas/Potentials'
          - type: 'null'
        vertex_cover:
          description: Shows that no matching is larger.
          anyOf:
          - $ref: '#/components/schemas/Sides'
          - type: 'null'
        tolerance:
          description: Slack allowed per condition. 0 for integer weights.
          type: [number, 'null']
        hall_certificate:
          anyOf:
          - $ref: '#/components/schemas/HallCertificate'
          - type: 'null'
        verified:
          description: The checker's verdict on this very answer.
          type: boolean
        stats:
          $ref: '#/components/schemas/Stats'
        gap:
          description: The proved bound on the distance from the optimum. 0 for integer weights.
          type: [number, 'null']
        corrections:
          description: Further terms of the potentials, where one float each is too coarse. Usually empty.
          type: array
          items:
            $ref: '#/components/schemas/Potentials'
        fixes:
          description: 'For a Hall violation with needs: up to five, the fewest lacks first. If a fix''s
            right vertex offered what it lacks, one more left vertex could be matched.'
          type: array
          items:
            $ref: '#/components/schemas/Fix'
      additionalProperties: false
    AllocationClaim:
      type: object
      properties:
        warnings:
          description: Usually empty.
          type: array
          items:
            $ref: '#/components/schemas/Caution'
        read_as:
          description: How a file was understood.
          $ref: '#/components/schemas/ReadAs'
        status:
          description: short if some minimum cannot be met.
          type: string
          enum: [complete, short]
        summary:
          description: A sentence or two, with long lists cut short.
          type: string
        allocation:
          description: '[left, right, amount], in left order. For /v1/verify, amounts left out are 1.'
          type: array
          items:
            oneOf:
            - type: array
              prefixItems:
              - $ref: '#/components/schemas/Label'
              - $ref: '#/components/schemas/Label'
              minItems: 2
              maxItems: 2
            - type: array
              prefixItems:
              - $ref: '#/components/schemas/Label'
              - $ref: '#/components/schemas/Label'
              - type: number
              minItems: 3
              maxItems: 3
        size:
          description: The sum of the amounts.
          type: integer
          minimum: 0
        total:
          description: The sum of weight × amount, if a goal uses weights.
          type: [number, 'null']
        loads:
          $ref: '#/components/schemas/Loads'
        unmet:
          description: What is missing to the minimums, on both sides together.
          type: number
        shortages:
          description: Why that is missing, the largest gap first.
          type: array
          items:
            $ref: '#/components/schemas/Shortage'
        changes:
          description: From previous, if the request has it.
          anyOf:
          - $ref: '#/components/schemas/Changes'
          - type: 'null'
        proof:
          description: For minimums, and then for each goal.
          type: array
          items:
            $ref: '#/components/schemas/GoalProof'
        verified:
          description: The checker's verdict on this very answer.
          type: boolean
        stats:
          $ref: '#/components/schemas/Stats'
        gap:
          description: The proved bound on the distance from the optimum. 0 for integer weights.
          type: [number, 'null']
        optimal:
          description: Whether every bound meets its value. If not, the warning not_proved_best says more.
          type: boolean
        profile:
          description: '[weight, amount] in rising order, if a goal uses weights and they have at most
            20 values.'
          type: array
          items:
            type: array
            prefixItems:
            - type: number
            - type: number
            minItems: 2
            maxItems: 2
        broken:
          description: The costliest first, if some group has a penalty.
          type: array
          items:
            $ref: '#/components/schemas/Broken'
        lottery:
          description: The order of the draw, if there is a seed.
          $ref: '#/components/schemas/Lottery'
        explanations:
          description: One for each row of explain.
          type: array
          items:
            $ref: '#/components/schemas/Explanation'
      additionalProperties: false
    StableMatchingClaim:
      type: object
      properties:
        warnings:
          description: Usually empty.
          type: array
          items:
            $ref: '#/components/schemas/Caution'
        read_as:
          description: How a file was understood.
          $ref: '#/components/schemas/ReadAs'
        size:
          type: integer
          minimum: 0
        summary:
          description: A sentence or two, with long lists cut short.
          type: string
        matching:
          description: '[left, right], in left order.'
          type: array
          items:
            type: array
            prefixItems:
            - $ref: '#/components/schemas/Label'
            - $ref: '#/components/schemas/Label'
            minItems: 2
            maxItems: 2
        unmatched:
          description: Those without any partner.
          $ref: '#/components/schemas/Sides'
        profile:
          description: How many left vertices got their first choice, their second, and so on. A tie is
            one.
          type: array
          items:
            type: integer
            minimum: 0
        cutoffs:
          description: '[right, left]: each right vertex that is full, and the last that it took.'
          type: array
          items:
            type: array
            prefixItems:
            - $ref: '#/components/schemas/Label'
            - $ref: '#/components/schemas/Label'
            minItems: 2
            maxItems: 2
        unreturned:
          description: Entries, of both sides, that the other side does not return.
          type: integer
          minimum: 0
        verified:
          description: The checker's verdict on this very answer.
          type: boolean
        stats:
          $ref: '#/components/schemas/Stats'
      additionalProperties: false
    HypergraphMatchingClaim:
      type: object
      properties:
        warnings:
          description: Usually empty.
          type: array
          items:
            $ref: '#/components/schemas/Caution'
        read_as:
          description: How a file was understood.
          $ref: '#/components/schemas/ReadAs'
        status:
          type: string
          enum: [matched, no_cover, maximum, not_balanced]
        summary:
          description: A sentence or two, with long lists cut short.
          type: string
        matching:
          description: Ids of disjoint hyperedges.
          type: array
          items:
            $ref: '#/components/schemas/Label'
        transversal:
          description: As many vertices, meeting every hyperedge.
          type: [array, 'null']
          items:
            $ref: '#/components/schemas/Label'
        assignment:
          description: With matched and no_cover.
          anyOf:
          - $ref: '#/components/schemas/HypergraphAssignment'
          - type: 'null'
        odd_cycle:
          description: With not_balanced, unless time ran out.
          anyOf:
          - $ref: '#/components/schemas/OddCycle'
          - type: 'null'
        fractional_transversal:
          description: 'With not_balanced: [vertex, weight], such that every hyperedge weighs at least
            1.'
          type: [array, 'null']
          items:
            type: array
            prefixItems:
            - $ref: '#/components/schemas/Label'
            - type: number
            minItems: 2
            maxItems: 2
        verified:
          description: The checker's verdict on this very answer.
          type: boolean
        stats:
          $ref: '#/components/schemas/HypergraphStats'
        cover_possible:
          description: true or false where that is proved. Otherwise, or without a cover, null.
          type: [boolean, 'null']
      additionalProperties: false
    BatchItem:
      oneOf:
      - $ref: '#/components/schemas/SolveBatchItem'
      - $ref: '#/components/schemas/MaximumMatchingBatchItem'
      - $ref: '#/components/schemas/DecompositionBatchItem'
      - $ref: '#/components/schemas/GameBatchItem'
      - $ref: '#/components/schemas/WeightedMatchingBatchItem'
      - $ref: '#/components/schemas/AllocationBatchItem'
      - $ref: '#/components/schemas/StableMatchingBatchItem'
      - $ref: '#/components/schemas/HypergraphMatchingBatchItem'
      - $ref: '#/components/schemas/HypergraphGameBatchItem'
      - $ref: '#/components/schemas/VerifyBatchItem'
    SolveVerifyRequest:
      type: object
      properties:
        problem:
          type: string
          const: solve
        request:
          $ref: '#/components/schemas/SolveRequest'
        answer:
          $ref: '#/components/schemas/SolveClaim'
        supply_proof:
          description: Judge only the answer's allocation or matching, against a proof of our own. In
            a form, the answer may then be a table. The default is false.
          type: boolean
      required: [answer, problem, request]
      additionalProperties: false
    MaximumMatchingVerifyRequest:
      type: object
      properties:
        problem:
          type: string
          const: maximum-matching
        request:
          $ref: '#/components/schemas/GraphRequest'
        answer:
          $ref: '#/components/schemas/MaximumMatchingClaim'
        supply_proof:
          description: Judge only the answer's allocation or matching, against a proof of our own. In
            a form, the answer may then be a table. The default is false.
          type: boolean
      required: [answer, problem, request]
      additionalProperties: false
    DecompositionVerifyRequest:
      type: object
      properties:
        problem:
          type: string
          const: decomposition
        request:
          $ref: '#/components/schemas/DecompositionRequest'
        answer:
          $ref: '#/components/schemas/DecompositionClaim'
        supply_proof:
          description: Judge only the answer's allocation or matching, against a proof of our own. In
            a form, the answer may then be a table. The default is false.
          type: boolean
      required: [answer, problem, request]
      additionalProperties: false
    WeightedMatchingVerifyRequest:
      type: object
      properties:
        problem:
          type: string
          const: weighted-matching
        request:
          $ref: '#/components/schemas/WeightedRequest'
        answer:
          $ref: '#/components/schemas/WeightedMatchingClaim'
        supply_proof:
          description: Judge only the answer's allocation or matching, against a proof of our own. In
            a form, the answer may then be a table. The default is false.
          type: boolean
      required: [answer, problem, request]
      additionalProperties: false
    AllocationVerifyRequest:
      type: object
      properties:
        problem:
          type: string
          const: allocation
        request:
          $ref: '#/components/schemas/AllocationRequest'
        answer:
          $ref: '#/components/schemas/AllocationClaim'
        supply_proof:
          description: Judge only the answer's allocation or matching, against a proof of our own. In
            a form, the answer may then be a table. The default is false.
          type: boolean
      required: [answer, problem, request]
      additionalProperties: false
    StableMatchingVerifyRequest:
      type: object
      properties:
        problem:
          type: string
          const: stable-matching
        request:
          $ref: '#/components/schemas/StableRequest'
        answer:
          $ref: '#/components/schemas/StableMatchingClaim'
        supply_proof:
          description: Judge only the answer's allocation or matching, against a proof of our own. In
            a form, the answer may then be a table. The default is false.
          type: boolean
      required: [answer, problem, request]
      additionalProperties: false
    HypergraphMatchingVerifyRequest:
      type: object
      properties:
        problem:
          type: string
          const: hypergraph-matching
        request:
          $ref: '#/components/schemas/HypergraphRequest'
        answer:
          $ref: '#/components/schemas/HypergraphMatchingClaim'
        supply_proof:
          description: Judge only the answer's allocation or matching, against a proof of our own. In
            a form, the answer may then be a table. The default is false.
          type: boolean
      required: [answer, problem, request]
      additionalProperties: false
    SolveBatchItem:
      type: object
      properties:
        problem:
          type: string
          const: solve
        request:
          $ref: '#/components/schemas/SolveRequest'
        id:
          description: Any label, which comes back with the result.
          anyOf:
          - $ref: '#/components/schemas/Label'
          - type: 'null'
      required: [problem, request]
      additionalProperties: false
    MaximumMatchingBatchItem:
      type: object
      properties:
        problem:
          type: string
          const: maximum-matching
        request:
          $ref: '#/components/schemas/GraphRequest'
        id:
          description: Any label, which comes back with the result.
          anyOf:
          - $ref: '#/components/schemas/Label'
          - type: 'null'
      required: [problem, request]
      additionalProperties: false
    DecompositionBatchItem:
      type: object
      properties:
        problem:
          type: string
          const: decomposition
        request:
          $ref: '#/components/schemas/DecompositionRequest'
        id:
          description: Any label, which comes back with the result.
          anyOf:
          - $ref: '#/components/schemas/Label'
          - type: 'null'
      required: [problem, request]
      additionalProperties: false
    GameBatchItem:
      type: object
      properties:
        problem:
          type: string
          const: game
        request:
          $ref: '#/components/schemas/GameRequest'
        id:
          description: Any label, which comes back with the result.
          anyOf:
          - $ref: '#/components/schemas/Label'
          - type: 'null'
      required: [problem, request]
      additionalProperties: false
    WeightedMatchingBatchItem:
      type: object
      properties:
        problem:
          type: string
          const: weighted-matching
        request:
          $ref: '#/components/schemas/WeightedRequest'
        id:
          description: Any label, which comes back with the result.
          anyOf:
          - $ref: '#/components/schemas/Label'
          - type: 'null'
      required: [problem, request]
      additionalProperties: false
    AllocationBatchItem:
      type: object
      properties:
        problem:
          type: string
          const: allocation
        request:
          $ref: '#/components/schemas/AllocationRequest'
        id:
          description: Any label, which comes back with the result.
          anyOf:
          - $ref: '#/components/schemas/Label'
          - type: 'null'
      required: [problem, request]
      additionalProperties: false
    StableMatchingBatchItem:
      type: object
      properties:
        problem:
          type: string
          const: stable-matching
        request:
          $ref: '#/components/schemas/StableRequest'
        id:
          description: Any label, which comes back with the result.
          anyOf:
          - $ref: '#/components/schemas/Label'
          - type: 'null'
      required: [problem, request]
      additionalProperties: false
    HypergraphMatchingBatchItem:
      type: object
      properties:
        problem:
          type: string
          const: hypergraph-matching
        request:
          $ref: '#/components/schemas/HypergraphRequest'
        id:
          description: Any label, which comes back with the result.
          anyOf:
          - $ref: '#/components/schemas/Label'
          - type: 'null'
      required: [problem, request]
      additionalProperties: false
    HypergraphGameBatchItem:
      type: object
      properties:
        problem:
          type: string
          const: hypergraph-game
        request:
          $ref: '#/components/schemas/HypergraphGameRequest'
        id:
          description: Any label, which comes back with the result.
          anyOf:
          - $ref: '#/components/schemas/Label'
          - type: 'null'
      required: [problem, request]
      additionalProperties: false
    VerifyBatchItem:
      type: object
      properties:
        problem:
          type: string
          const: verify
        request:
          $ref: '#/components/schemas/VerifyRequest'
        id:
          description: Any label, which comes back with the result.
          anyOf:
          - $ref: '#/components/schemas/Label'
          - type: 'null'
      required: [problem, request]
      additionalProperties: false
  responses:
    Error400:
      description: malformed_json, malformed_file, incomplete_body or malformed_request
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Error'
    Error401:
      description: unauthorized
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Error'
    Error408:
      description: request_timeout
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Error'
    Error413:
      description: too_large
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Error'
    Error415:
      description: unsupported_media_type
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Error'
    Error422:
      description: invalid_request or time_limit_exceeded
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Error'
    Error500:
      description: verification_failed or internal_error
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Error'
    Error503:
      description: overloaded
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Error'
      headers:
        Retry-After:
          description: Seconds to wait before sending the request again.
          schema:
            type: integer
            minimum: 1
  headers:
    Server-Timing:
      description: Milliseconds spent on parse, solve and verify.
      schema:
        type: string
    X-Request-ID:
      description: The request's own, or a new one. It is in the log line.
      schema:
        type: string
    Hallmatch-Status:
      description: The answer's status, or maximum where it has none.
      schema:
        type: string
    Hallmatch-Verified:
      description: The checker's verdict, true.
      schema:
        type: string
    Hallmatch-Warnings:
      description: The codes of any warnings, with commas between them.
      schema:
        type: string
  securitySchemes:
    ApiKey:
      type: http
      scheme: bearer
      description: If HALLMATCH_API_KEYS is set.
