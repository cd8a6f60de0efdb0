-- For wrk. The arguments are a method, then pairs of path and token, which the requests take in turn.
local targets, sent, method = {}, 0, nil

function init(args)
  method = args[1]
  for i = 2, #args, 2 do
    table.insert(targets, { args[i], { Authorization = "Bearer " .. args[i + 1], ["Content-Type"] = "application/json" } })
  end
end

function request()
  sent = sent + 1
  local path, headers = unpack(targets[sent % #targets + 1])
  -- A new name each time, so that every command records an event.
  local body = method ~= "GET" and string.format('{"title": "A task", "name": "Name %d at %d"}', sent, os.time()) or nil
  return wrk.format(method, path, headers, body)
end

function done(summary, latency)
  local errors = summary.errors
  print(summary.requests / summary.duration * 1e6, latency:percentile(50) / 1e3, latency:percentile(99) / 1e3,
    errors.status + errors.connect + errors.read + errors.write + errors.timeout)
end
