-- Drives `cfa lsp` with Neovim's own client, set up as the manual says. It runs in a copy of the shop example.

---@param what string
---@param test fun(): any
local function wait(what, test)
  assert(vim.wait(60000, test, 20), "waited in vain for " .. what)
end

---@param severity integer
---@return string[]
local function messages(severity)
  return vim.tbl_map(function(found) return found.message end, vim.diagnostic.get(0, { severity = severity }))
end

---@param line integer
---@param text string the cursor goes to its start
local function go_to(line, text)
  vim.api.nvim_win_set_cursor(0, { line, assert(vim.fn.getline(line):find(text, 1, true)) - 1 })
end

--- Runs a command of the client that fills the quickfix list, and gives the places in that list.
---@param command fun()
---@return string
local function listed(command)
  vim.fn.setqflist({})
  command()
  wait("a list of places", function() return #vim.fn.getqflist() > 0 end)
  vim.cmd("cclose")
  return table.concat(vim.tbl_map(function(item)
    return ("%s:%d:%d"):format(vim.fn.fnamemodify(vim.fn.bufname(item.bufnr), ":t"), item.lnum, item.col)
  end, vim.fn.getqflist()), " ")
end

---@param found string
---@param expected string
local function check(found, expected)
  assert(found == expected, ("expected %s, but found %s"):format(expected, found))
end

local function drive()
  -- Neovim 0.7 lacks it.
  local client ---@type integer?
  vim.lsp.start = vim.lsp.start or function(config)
    client = client or vim.lsp.start_client(config)
    vim.lsp.buf_attach_client(0, client)
  end
  assert(loadstring(io.open(vim.env.MANUAL):read("*a"):match("```lua\n(.-)```")))()

  vim.cmd("edit shop/rules.sls | setfiletype scheme")
  vim.cmd("edit main.scm")
  wait("an error", function() return #messages(vim.diagnostic.severity.ERROR) == 1 end)
  check(messages(vim.diagnostic.severity.ERROR)[1]:match("[^\n]*"), "`car` needs a pair, but gets a string")

  vim.cmd("edit shop/rules.sls")
  go_to(6, "((car rules) x)")
  vim.lsp.buf.implementation()
  -- Both rules are made by one use of a macro, so the client jumps straight there.
  wait("a jump to the targets", function() return vim.fn.expand("%:t") == "main.scm" end)
  check(vim.fn.getline("."), "(define-rules discounts")

  go_to(3, "discounts")
  check(listed(vim.lsp.buf.incoming_calls), "cart.scm:6:6")

  go_to(9, "(car")
  vim.cmd("normal! d%")
  wait("the error to go", function() return #messages(vim.diagnostic.severity.ERROR) == 0 end)
end

local succeeded, why = pcall(drive)
io.stderr:write((succeeded and "Neovim is served" or why) .. "\n")
vim.cmd(succeeded and "qall!" or "cquit!")
