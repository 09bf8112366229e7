using Hil.Core.Surfaces;
using Hil.SimulatedDevices.Controllers;
using Hil.SimulatedDevices.Serving;

namespace Hil.Host.Tests.Devices;

public sealed class DeviceCommandTests : IDisposable
{
    private readonly TemporaryFolder _folder = new();
    private readonly SimulatedController _board = new(new ControllerBoard(2, 3, 256));
    private readonly DeviceServer _server;

    public DeviceCommandTests() => _server = DeviceServer.Start(_board);

    public void Dispose()
    {
        _server.Dispose();
        _folder.Dispose();
    }

    [Fact]
    public async Task Scpi_prints_a_line_for_each_reply_and_a_block_as_hex()
    {
        var result = await Cli.RunAsync("scpi", _server.Resource, "*IDN?", "PATT:FILL 10", "PATT?", "*OPC?;*TST?");

        Assert.Equal(0, result.ExitCode);
        Assert.Matches(
            "^HilTestbed,Simulated controller,SIM0001,1.0\n0a0a0a0a0a0a[0-9a-f]{8}\n1;0\n$",
            result.Out.ReplaceLineEndings("\n")
        );
    }

    [Fact]
    public async Task Scpi_reports_a_failed_query_and_goes_on()
    {
        var result = await Cli.RunAsync("scpi", _server.Resource, "NOPE?", "*TST?", "--timeout", "1");

        Assert.Equal((1, "0"), (result.ExitCode, result.Out.Trim()));
        Assert.Contains(
            "sending \"NOPE?\": no reply within 1 s. It reports -113,\"Undefined header\".",
            result.Error,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public async Task Scpi_leaves_the_error_for_a_user_who_asks_next() =>
        Assert.StartsWith(
            "-113,",
            (await Cli.RunAsync("scpi", _server.Resource, "NOPE?", "SYST:ERR?", "--timeout", "1")).Out,
            StringComparison.Ordinal
        );

    [Theory]
    [InlineData("GPIB0::7::INSTR", "*IDN?", "--timeout=1", "gateway")]
    [InlineData(null, "PATT:FILL 1\n*IDN?", "--timeout=1", "line break")]
    [InlineData(null, "PATT:FILL 1", "--timeout=NaN", "--timeout is \"NaN\"")]
    [InlineData(null, "PATT:FILL 1", "--timout=1", "not an option")]
    [InlineData(null, "PATT:FILL 1", "--baud=0", "baud rate is 0")]
    public async Task Scpi_refuses_bad_input_before_sending_anything(
        string? resource,
        string message,
        string option,
        string error
    )
    {
        var result = await Cli.RunAsync("scpi", resource ?? _server.Resource, message, option);

        Assert.Equal((2, 0), (result.ExitCode, _board.Pattern[0]));
        Assert.Contains(error, result.Error, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Apply_leaves_the_pattern_on_and_the_watchdog_disarmed()
    {
        await Cli.RunAsync("scpi", _server.Resource, "SYST:WATC 100;*OPC?");

        var result = await Cli.JsonAsync("apply", _server.Resource, _folder.Write("p.csv", "1,2,3\n0,0,255\n"));

        Assert.Equal(
            (new Pattern([1, 2, 3, 0, 0, 255]), 4),
            (_board.Pattern, result.GetProperty("elements_on").GetInt32())
        );
        Assert.Equal("0.000", (await Cli.RunAsync("scpi", _server.Resource, "SYST:WATC?")).Out.Trim());
    }

    [Theory]
    [InlineData("1,2\n3,4\n5,6\n", "--timeout=5", "3 rows")]
    [InlineData("1,2,3\n4,5,200\n", "--max-bias=5", "the bias limit allows levels 0 to 127")]
    [InlineData("1,2,3\n4,5,6\n", "--driver=ris", "one of hil, open-source-ris")]
    public async Task Apply_refuses_what_does_not_fit(string grid, string option, string error)
    {
        var result = await Cli.RunAsync("apply", _server.Resource, _folder.Write("p.csv", grid), option);

        Assert.Equal((2, 0), (result.ExitCode, _board.Pattern[0]));
        Assert.Contains(error, result.Error, StringComparison.Ordinal);
    }

    [SkippableFact]
    public async Task Apply_reaches_the_OpenSourceRIS_board_on_a_serial_port_from_a_process_of_its_own()
    {
        Skip.IfNot(DeviceServer.HasPseudoTerminals);
        var board = new SimulatedOpenSourceRis();
        using var server = DeviceServer.Start(board, new ServerOptions { Transport = ServerTransport.PseudoTerminal });
        var grid = _folder.Write(
            "p.csv",
            string.Concat(Enumerable.Repeat("1" + string.Concat(Enumerable.Repeat(",0", 15)) + "\n", 16))
        );

        var result = await OutsideTool.RunAsync(
            "dotnet",
            [Cli.Assembly, "apply", server.Resource, grid, "--driver", "open-source-ris"]
        );

        Assert.True(result.ExitCode == 0, result.Error);
        Assert.Equal(
            new Pattern([.. Enumerable.Range(0, 256).Select(n => (ushort)(n % 16 == 0 ? 1 : 0))]),
            board.Pattern
        );
    }

    [Fact]
    [Trait("Category", "Slow")]
    public async Task Conform_passes_the_simulated_controller_and_leaves_it_safe()
    {
        var result = await Cli.JsonAsync("conform", _server.Resource);

        Assert.Equal(
            (true, 17),
            (result.GetProperty("passed").GetBoolean(), result.GetProperty("checks").GetArrayLength())
        );
        Assert.Equal(Pattern.Uniform(6, 0), _board.Pattern);
    }

    [SkippableFact]
    public async Task The_lock_covers_another_name_of_the_same_serial_port()
    {
        Skip.IfNot(DeviceServer.HasPseudoTerminals, "This system has no pseudo-terminals.");
        using var server = DeviceServer.Start(
            new SimulatedController(new ControllerBoard(2, 3, 2)),
            new ServerOptions { Transport = ServerTransport.PseudoTerminal }
        );
        await using var owner = await Drivers.Devices.OpenControllerAsync(
            new("owner", server.Resource),
            new(),
            default
        );
        var port = File.ResolveLinkTarget(
            server.Resource["ASRL".Length..^"::INSTR".Length],
            returnFinalTarget: true
        ).FullName;

        var refused = await OutsideTool.RunAsync("dotnet", [Cli.Assembly, "scpi", $"ASRL{port}::INSTR", "*OPC?"]);

        Assert.Contains("is in use by another hil process", refused.Error, StringComparison.Ordinal);
    }

    [Fact]
    public async Task The_lock_keeps_a_second_process_off_and_dies_with_its_owner()
    {
        var held = new TaskCompletionSource();
        _board.Latched += _ => held.TrySetResult();
        using var owner = OutsideTool.Start(
            "dotnet",
            [Cli.Assembly, "scpi", _server.Resource, "PATT:FILL 1", "NOPE?", "--timeout", "120"]
        );
        ProcessResult refused;
        try
        {
            await held.Task.WaitAsync(TimeSpan.FromSeconds(60));
            refused = await Cli.RunAsync(
                "scpi",
                _server.Resource.Replace("127.0.0.1", "localhost", StringComparison.Ordinal),
                "*OPC?"
            );
        }
        finally
        {
            owner.Kill();
            await owner.WaitForExitAsync();
        }

        Assert.Equal(
            (1, true),
            (refused.ExitCode, refused.Error.Contains("is in use by another hil process", StringComparison.Ordinal))
        );
        Assert.Equal("1", (await Cli.RunAsync("scpi", _server.Resource, "*OPC?")).Out.Trim());
    }
}
