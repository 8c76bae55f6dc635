-- A Wireshark dissector for Headroom's protocol. Copy it to the personal Lua plugins folder, or run:
--   tshark -X lua_script:headroom.lua -r capture.pcap -Y headroom

local headroom = Proto("headroom", "Headroom admission control")

local PORT, SCHEMA = 7931, 18514
local HEADER_BYTES, MIN_FRAME, MAX_FRAME = 12, 20, 4096
local GET_NAMES, NAMES, FAULT = 7, 105, 107

local outcomes = {
    "admitted", "already-admitted", "fits", "released", "unknown-call", "modified", "confirmed", "renewed",
    [16] = "no-cell-rate", [17] = "call-limit", [18] = "call-table-full", [19] = "class-not-carried",
    [20] = "unknown-link", [21] = "unknown-class", [22] = "bad-path", [23] = "id-in-use", [24] = "qos-unavailable",
    [25] = "bad-descriptor", [26] = "class-limit", [27] = "link-draining", [28] = "disk-full",
    [29] = "owner-limit", [30] = "bad-priority",
}
local withheld_refusals = { [0] = "no" }
for code, name in pairs(outcomes) do
    withheld_refusals[code] = name
end
local reasons = { "preempted", "shed", "expired", "released-by-operator" }
local faults = {
    "MALFORMED", "UNKNOWN_MESSAGE", "HANDSHAKE_NEEDED", "BAD_VERSION", "BAD_OWNER", "UNKNOWN_LINK", "FENCED",
    "NOT_OPERATOR", "NO_RESYNC", "RELOAD_REFUSED", "NO_RESOURCE", "BAD_VALUE", "NO_MAJORITY",
}
local kinds = { [0] = "link", "class", "owner" }
local special_ids = {
    link = { [65535] = "-" },
    class = { [65534] = "signalled" },
    owner = { [65534] = "own", [65535] = "any" },
}
local NO_PRIORITY, NO_MEMBER = 255, 255

-- Each field has a filter name, headroom.NAME. Those in `brief`, or in a message's, also go in the packet list.
local fields = {}

local function number(name, bytes, label, words, display)
    local proto = ProtoField["uint" .. 8 * bytes]("headroom." .. name, label, display or base.DEC, words)
    fields[name] = { proto = proto, bytes = bytes, words = words }
end

local function text(name, label)
    fields[name] = { proto = ProtoField.string("headroom." .. name, label) }
end

number("length", 4, "Frame length")
number("block_length", 2, "Block length")
number("schema", 2, "Schema")
number("schema_version", 2, "Schema version")
number("request_id", 8, "Request id")
number("version", 2, "Version")
number("session", 8, "Session", nil, base.HEX)
number("epoch", 4, "Epoch")
number("must_resync", 1, "Must resync")
number("call", 8, "Call id")
number("hold_ms", 4, "Hold (ms)")
number("setup_priority", 1, "Set-up priority")
number("holding_priority", 1, "Holding priority")
number("lease_ms", 4, "Lease (ms)")
number("grace_ms", 4, "Grace (ms)")
number("link", 2, "Link")
number("class", 2, "Class")
number("owner", 2, "Owner")
number("cursor", 4, "Cursor")
number("first", 2, "First id")
number("kind", 1, "Kind of name", kinds)
number("id", 2, "Id")
number("peak", 8, "Peak rate")
number("sustained", 8, "Sustained rate")
number("burst", 8, "Burst")
number("cdvt_ns", 4, "CDVT (ns)")
number("max_delay_us", 4, "Most delay (us)")
number("category", 1, "Category", { "CBR", "rt-VBR", "nrt-VBR", "UBR", "token bucket" })
number("max_packet_bytes", 4, "Largest packet (M)")
number("outcome", 1, "Outcome", outcomes)
number("cause", 1, "Q.2931 cause")
number("preempted", 2, "Pre-empted calls")
number("would_refuse", 1, "Would refuse", withheld_refusals)
number("tables", 8, "Tables", nil, base.HEX)
number("requests", 8, "Requests")
number("allocated_bytes", 8, "Allocated bytes")
number("calls", 4, "Calls")
number("max_calls", 4, "Most calls")
number("disk_full", 1, "Disk full")
number("collections", 4, "Garbage collections")
number("signalled_calls", 4, "Signalled calls")
number("draining", 1, "Draining")
number("over_limit", 1, "Over its limit")
number("capacity_bps", 8, "Capacity (bit/s)")
number("load_bps", 8, "Load (bit/s)")
number("configured_bps", 8, "Configured capacity (bit/s)")
number("measured_bps", 8, "Measured load (bit/s)")
number("background_bps", 8, "Background traffic (bit/s)")
number("would_refuse_calls", 8, "Calls that it would have refused")
number("displaced_calls", 4, "Calls in their grace")
number("overbooked", 1, "Overbooked")
number("enforced", 1, "Enforced")
number("notice", 8, "Notice")
number("reason", 1, "Reason", reasons)
number("after", 8, "After notice")
number("up_to", 8, "Up to notice")
number("last", 8, "Newest notice")
number("subscribe", 1, "Subscribe")
number("pushed", 1, "Pushed")
number("ring_bytes", 4, "Ring (bytes)")
number("member", 1, "Member")
number("leader", 1, "Leader")
number("lag_bytes", 8, "Lag (bytes)")
number("role", 1, "Role", { "leader", "follower", "candidate", "catching-up", "starting", "unreachable" })
number("room", 4, "Room")
number("fault", 1, "Fault", faults)
text("call_text", "Call text")
text("owner_name", "Owner")
text("file", "File")
text("name", "Name")
text("text", "Text")
fields.clr = { proto = ProtoField.double("headroom.clr", "CLR"), bytes = 8 }

local brief = {
    call = true, call_text = true, link = true, class = true, owner = true, owner_name = true, draining = true,
    outcome = true, cause = true, fault = true, must_resync = true, setup_priority = true, holding_priority = true,
    lease_ms = true, grace_ms = true, preempted = true, would_refuse = true, notice = true, reason = true,
    after = true, up_to = true, subscribe = true, pushed = true, member = true, leader = true, role = true,
}
local unremarkable = {
    cause = 0, must_resync = 0, setup_priority = NO_PRIORITY, holding_priority = NO_PRIORITY, lease_ms = 0,
    grace_ms = 0, preempted = 0, would_refuse = 0, subscribe = 0, pushed = 0, member = NO_MEMBER, leader = NO_MEMBER,
}

-- A layout lists its block's fields. `added` has those of version 2, before which a block may end, and `rest` has the
-- groups and texts that follow the block. In version 2 a call's text comes last: a request may leave it out, and an
-- entry may not.
local OPTIONAL, REQUIRED = 1, 2
local terms = { "setup_priority", "holding_priority", "lease_ms" }
local path = {
    { title = "Hop", "link", "class" },
    {
        title = "Descriptor", "peak", "sustained", "burst", "clr", "cdvt_ns", "max_delay_us", "category",
        added = { "max_packet_bytes" },
    },
}
local messages = {
    { title = "Hello", "version", "session", "epoch", rest = { "owner_name" } },
    { title = "Admit", "call", "hold_ms", added = terms, rest = path, call_text = OPTIONAL },
    { title = "Ask", added = terms, rest = path },
    { title = "Release", "call", call_text = OPTIONAL },
    { title = "GetStatus" },
    { title = "GetLink", "link" },
    { title = "GetNames", "first", "kind" },
    { title = "GetCalls", "cursor", "owner", "link" },
    { title = "Modify", "call", added = terms, rest = path, call_text = OPTIONAL },
    { title = "Confirm", "call", call_text = OPTIONAL },
    { title = "BeginResync" },
    { title = "Declare", "call", added = terms, rest = path, call_text = OPTIONAL },
    { title = "EndResync", "cursor" },
    { title = "ReleaseCalls", "cursor", "owner", "link" },
    { title = "ReleaseOther", "call", "owner", call_text = OPTIONAL },
    { title = "Drain", "link", "draining" },
    { title = "Reload", rest = { "file" } },
    { title = "Renew", "call", call_text = OPTIONAL },
    { title = "RenewAll" },
    { title = "GetNotices", "after", "subscribe" },
    { title = "AckNotices", "up_to" },
    { title = "SetCapacity", "capacity_bps", "link", brief = "capacity_bps" },
    { title = "ReportLoad", "measured_bps", "link", brief = "measured_bps" },
    { title = "OpenRings" },
    { title = "GetCluster" },
    [101] = { title = "Welcome", "version", "epoch", added = { "must_resync" } },
    [102] = { title = "Answer", "outcome", "cause", "link", added = { "preempted", "would_refuse" } },
    [103] = {
        title = "Status", "tables", "requests", "allocated_bytes", "calls", "max_calls", "disk_full", "collections",
        rest = { "file" },
    },
    [104] = {
        title = "LinkState", "signalled_calls", "draining", "over_limit", "capacity_bps", "load_bps",
        added = {
            "configured_bps", "measured_bps", "background_bps", "would_refuse_calls", "displaced_calls", "overbooked",
            "enforced",
        },
        rest = { { title = "Class", quiet = true, "calls", "room", "class" } },
    },
    [105] = { title = "Names", rest = { { title = "Entry", "id", rest = { "name" } } } },
    [106] = {
        title = "CallPage", "cursor",
        rest = {
            {
                title = "Call", quiet = true, "call", "hold_ms", "owner",
                added = { "setup_priority", "holding_priority", "lease_ms", "grace_ms" }, rest = path,
                call_text = REQUIRED,
            },
        },
    },
    [107] = { title = "Fault", "fault", rest = { "text" } },
    [108] = { title = "Released", "cursor", "calls" },
    [109] = {
        title = "Notices", "last", "pushed", "must_resync",
        rest = { { title = "Notice", "notice", "call", "grace_ms", "link", "reason", call_text = REQUIRED } },
    },
    [110] = { title = "Rings", "ring_bytes", rest = { "file" } },
    [111] = { title = "Cluster", "member", "leader", rest = { { title = "Member", "lag_bytes", "role" } } },
}

local titles = {}
for id, layout in pairs(messages) do
    titles[id] = layout.title
    table.insert(layout, 1, "request_id")
end
number("message", 2, "Message", titles)

local protos = {}
for _, field in pairs(fields) do
    protos[#protos + 1] = field.proto
end
headroom.fields = protos

local too_short = ProtoExpert.new("headroom.too_short", "The frame is shorter than its message",
    expert.group.MALFORMED, expert.severity.ERROR)
local no_frame = ProtoExpert.new("headroom.no_frame", "These bytes do not start a frame",
    expert.group.MALFORMED, expert.severity.WARN)
local truncated = ProtoExpert.new("headroom.truncated", "The capture lacks the end of this frame",
    expert.group.UNDECODED, expert.severity.WARN)
headroom.experts = { too_short, no_frame, truncated }

-- The names that each connection has fetched, so that its ids can be shown as names.
local connections = {}

function headroom.init()
    connections = {}
end

local tcp_stream = Field.new("tcp.stream")

local function connection()
    -- The first of two passes may have no fields; the second then learns the names.
    local key = tcp_stream() and tcp_stream().value or "none"
    connections[key] = connections[key] or { link = {}, class = {}, owner = {}, asked = {}, latest = 0 }
    return connections[key]
end

-- Keeps what GetNames and Names say. Two kinds that are asked for at once under one request id cannot be told apart.
local function learn(frame, name, value)
    local asked = frame.connection.asked
    if name == "request_id" then
        frame.request_id = value
        if frame.id == NAMES or frame.id == FAULT then
            frame.kind, asked[value] = asked[value], nil
        end
    elseif frame.id == GET_NAMES and name == "kind" then
        local earlier = asked[frame.request_id]
        asked[frame.request_id] = (earlier == nil or earlier == kinds[value]) and kinds[value]
    elseif frame.kind and name == "id" then
        frame.named = value
    elseif frame.kind and name == "name" then
        -- An empty name marks an id that is no longer in use.
        frame.connection[frame.kind][frame.named] = value ~= "" and value or nil
    end
end

-- Wireshark would end a text at its first NUL, so each is shown as U+2400.
local function read_text(range)
    local parts, from = {}, 0
    for at = 0, range:len() do
        if at == range:len() or range(at, 1):uint() == 0 then
            parts[#parts + 1] = at > from and range(from, at - from):string(ENC_UTF_8) or ""
            from = at + 1
        end
    end
    return table.concat(parts, "\226\144\128")
end

local function add_field(frame, tree, name, range, quiet)
    local field = fields[name]
    local item, value
    if field.bytes then
        item = tree:add_le(field.proto, range)
        value = field.bytes == 8 and tostring(range:le_uint64()) or range:le_uint()
    else
        value = range:len() > 2 and read_text(range:range(2)) or ""
        item = tree:add(field.proto, range, value)
    end
    local known = special_ids[name] and (special_ids[name][value] or frame.connection[name][value])
    if known then
        item:append_text(" (" .. known .. ")")
    elseif value == NO_PRIORITY and unremarkable[name] == NO_PRIORITY then
        item:append_text(" (not given)")
    end
    if (brief[name] or frame.brief == name) and not quiet and known ~= "-" and value ~= unremarkable[name] then
        -- A word stands alone, unless it could be taken for the outcome.
        local word = field.words and field.words[value]
        local shown = name ~= "would_refuse" and word or name .. "=" .. (word or known or value)
        -- A call's text takes the place of its number.
        local place = name == "call_text" and frame.call_place or #frame.summary + 1
        frame.summary[place] = shown:gsub("%c", "?")
        frame.call_place = name == "call" and place or frame.call_place
    end
    if frame.in_order then
        learn(frame, name, value)
    end
end

-- Returns where the text ends, or nil if the frame ends too soon.
local function add_text(frame, tree, name, at, quiet)
    local bytes = frame.bytes
    local size = at + 2 <= bytes:len() and bytes(at, 2):le_uint()
    if not size or at + 2 + size > bytes:len() then
        return nil
    end
    if size > 0 or name ~= "call_text" then
        add_field(frame, tree, name, bytes(at, 2 + size), quiet)
    end
    return at + 2 + size
end

-- Returns where the block and its rest end, or nil if the frame ends too soon. A longer block is a later version's.
local function add_layout(frame, tree, layout, start, block_bytes, quiet)
    local bytes, at = frame.bytes, start
    local block_end = math.min(start + block_bytes, bytes:len())
    for _, name in ipairs(layout) do
        if at + fields[name].bytes > block_end then
            return nil
        end
        add_field(frame, tree, name, bytes(at, fields[name].bytes), quiet)
        at = at + fields[name].bytes
    end
    for _, name in ipairs(layout.added or {}) do
        if at + fields[name].bytes > block_end then
            break
        end
        add_field(frame, tree, name, bytes(at, fields[name].bytes), quiet)
        at = at + fields[name].bytes
    end
    at = start + block_bytes
    for _, part in ipairs(layout.rest or {}) do
        if type(part) == "string" then
            at = add_text(frame, tree, part, at, quiet)
            if not at then
                return nil
            end
        elseif at + 4 > bytes:len() then
            return nil
        else
            local size, count = bytes(at, 2):le_uint(), bytes(at + 2, 2):le_uint()
            at = at + 4
            for _ = 1, count do
                if at >= bytes:len() then
                    return nil
                end
                local entry = tree:add(bytes(at, 1), part.title)
                local after = add_layout(frame, entry, part, at, size, quiet or part.quiet)
                if not after then
                    return nil
                end
                entry:set_len(after - at)
                at = after
            end
        end
    end
    if layout.call_text and bytes(10, 2):le_uint() >= 2 and (layout.call_text == REQUIRED or at < bytes:len()) then
        return add_text(frame, tree, "call_text", at, quiet)
    end
    return at <= bytes:len() and at or nil
end

local header = { "length", "block_length", "message", "schema", "schema_version" }

local function add_frame(bytes, pinfo, root)
    local id = bytes(6, 2):le_uint()
    local layout = messages[id] or { title = "Message " .. id, "request_id" }
    local frame = { bytes = bytes, id = id, brief = layout.brief, summary = { layout.title }, connection = connection() }
    -- Wireshark dissects a packet again whenever it is clicked.
    frame.in_order = pinfo.number >= frame.connection.latest
    frame.connection.latest = math.max(frame.connection.latest, pinfo.number)
    local tree = root:add(headroom, bytes())
    add_layout(frame, tree, header, 0, HEADER_BYTES)
    local whole = add_layout(frame, tree, layout, HEADER_BYTES, bytes(4, 2):le_uint())
    if bytes:len() < bytes(0, 4):le_uint() then
        tree:add_proto_expert_info(truncated)
        table.insert(frame.summary, "[truncated]")
    elseif not whole then
        tree:add_proto_expert_info(too_short)
        table.insert(frame.summary, "[too short]")
    end
    local summary = table.concat(frame.summary, " ")
    tree:append_text(", " .. summary)
    return summary
end

-- Whether a frame may start here, as far as its header has come.
local function may_start(bytes, at)
    local left = bytes:len() - at
    local length = left >= 4 and bytes(at, 4):le_uint() or MIN_FRAME
    return length >= MIN_FRAME and length <= MAX_FRAME and (left < HEADER_BYTES or bytes(at + 8, 2):le_uint() == SCHEMA)
end

local function is_start(bytes, at)
    return bytes:len() - at >= HEADER_BYTES and may_start(bytes, at)
end

local function dissect(bytes, pinfo, root)
    local summaries, at = {}, 0
    local can_wait = pinfo.can_desegment > 0 and bytes:len() == bytes:reported_len()
    while at < bytes:len() do
        local left = bytes:len() - at
        local length = is_start(bytes, at) and bytes(at, 4):le_uint()
        if not may_start(bytes, at) then
            -- The capture has a gap, or began inside a frame.
            local from = at
            repeat
                at = at + 1
            until at == bytes:len() or is_start(bytes, at)
            root:add(headroom, bytes(from, at - from)):add_proto_expert_info(no_frame)
            table.insert(summaries, "[not the start of a frame]")
        elseif can_wait and (not length or length > left) then
            pinfo.desegment_offset = at
            pinfo.desegment_len = length and length - left or DESEGMENT_ONE_MORE_SEGMENT
            break
        elseif length then
            table.insert(summaries, add_frame(bytes(at, math.min(length, left)):tvb(), pinfo, root))
            at = at + length
        else
            root:add(headroom, bytes(at, left)):add_proto_expert_info(truncated)
            table.insert(summaries, "[truncated]")
            break
        end
    end
    if #summaries > 0 then
        -- A segment that ends one frame and brings more is dissected twice.
        local again = tostring(pinfo.cols.protocol) == "Headroom"
        pinfo.cols.protocol = "Headroom"
        pinfo.cols.info:set((again and ", " or "") .. table.concat(summaries, ", "))
        pinfo.cols.info:fence()
    end
    return bytes:len()
end

headroom.dissector = dissect
DissectorTable.get("tcp.port"):add(PORT, headroom)

-- On any other port, a connection is known by its first whole header.
headroom:register_heuristic("tcp", function(bytes, pinfo, root)
    if not is_start(bytes, 0) or not messages[bytes(6, 2):le_uint()] then
        return false
    end
    pinfo.conversation = headroom
    dissect(bytes, pinfo, root)
    return true
end)
