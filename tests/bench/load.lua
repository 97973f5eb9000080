-- wrk script for ./dev load. Every job has a camera of its own, and every upload is a new file.

local headers = {}
local token = os.getenv("INKPOT_TOKEN")
if token and token ~= "" then
  headers["Authorization"] = "Bearer " .. token
end

local function pick(choices)
  return choices[math.random(#choices)]
end

local function any_model()
  return pick({ "teapot", "gearbox", "torus" })
end

local function any_azimuth()
  return string.format("%.2f", math.random() * 360)
end

local function post_job(model, style, output)
  local job = '{"model":"%s","style":"%s","camera":{"azimuth":%s},"output":{%s}}'
  return wrk.format("POST", "/v1/render", headers, job:format(model, style, any_azimuth(), output))
end

-- A fluted cone of 2,000 triangles, as the text of an OBJ file.
local function new_obj()
  local sides, flutes = 1000, math.random(5, 20)
  local lines = { "v 0 0 0", string.format("v 0 %.6f 0", 1 + math.random()) }
  for side = 0, sides - 1 do
    local angle = 2 * math.pi * side / sides
    local radius = 1 + 0.1 * math.cos(flutes * angle)
    local x, z = radius * math.cos(angle), radius * math.sin(angle)
    table.insert(lines, ("v %.6f 0 %.6f"):format(x, z))
  end
  for side = 0, sides - 1 do
    local this, following = 3 + side, 3 + (side + 1) % sides
    table.insert(lines, ("f 1 %d %d\nf 2 %d %d"):format(this, following, following, this))
  end
  return table.concat(lines, "\n") .. "\n"
end

local function thumbnail()
  local path = "/v1/render?model=%s&output.width=256&camera.azimuth=%s"
  return wrk.format("GET", path:format(any_model(), any_azimuth()), headers)
end

local function illustration()
  local style = pick({ "toon", "toon", "technical", "technical", "hatch", "sketch", "cartoon" })
  return post_job(any_model(), style, '"width":800')
end

local function drawing()
  return post_job("gearbox", "lineart", '"format":"svg"')
end

local function upload()
  return wrk.format("POST", "/v1/render?output.width=512", headers, new_obj())
end

local mix = {
  thumbnail, thumbnail, thumbnail, thumbnail, thumbnail,
  illustration, illustration, illustration,
  drawing,
  upload,
}

function request()
  return pick(mix)()
end

statuses = {}

function response(status)
  statuses[status] = (statuses[status] or 0) + 1
end

local threads = {}

function setup(thread)
  table.insert(threads, thread)
end

-- wrk's own rate includes refusals, which are far quicker than pictures.
function done(summary)
  local totals = {}
  for _, thread in ipairs(threads) do
    for status, count in pairs(thread:get("statuses")) do
      totals[status] = (totals[status] or 0) + count
    end
  end
  for status, count in pairs(totals) do
    print(("Status %d: %d"):format(status, count))
  end
  print(("Pictures/sec: %.1f"):format((totals[200] or 0) / summary.duration * 1e6))
end
