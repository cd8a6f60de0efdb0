-- For wrk. The arguments are a method, then pairs of path and token, which the requests take in turn.
local requests, sent = {}, 0

function init(args)
  local body = args[1] ~= "GET" and '{"title": "Ask for a letter"}' or nil
  for i = 2, #args, 2 do
    local headers = { Authorization = "Bearer " .. args[i + 1], ["Content-Type"] = "application/json" }
    table.insert(requests, wrk.format(args[1], args[i], headers, body))
  end
end

function request()
  sent = sent + 1
  return requests[sent % #requests + 1]
end

function done(summary, latency)
  local errors = summary.errors
  print(summary.requests / summary.duration * 1e6, latency:percentile(50) / 1e3, latency:percentile(95) / 1e3,
    latency:percentile(99) / 1e3, errors.status + errors.connect + errors.read + errors.write + errors.timeout)
end
