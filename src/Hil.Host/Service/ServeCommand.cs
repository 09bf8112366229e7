using System.CommandLine;
using System.Net;
using Hil.Bench.Jobs;
using Hil.Core.Input;
using Hil.Host.Benches;
using Hil.Host.CommandLine;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Hosting.Systemd;

namespace Hil.Host.Service;

/// <summary><c>hil serve</c>: the bench as a service.</summary>
internal sealed class ServeCommand : Command
{
    private const int MaxTokenFileBytes = 4096;

    private readonly Option<string> _listen = new("--listen")
    {
        Description = "The IP address to listen on. Any but loopback needs a token.",
        HelpName = "ADDRESS",
        DefaultValueFactory = _ => "127.0.0.1",
    };
    private readonly Option<int?> _port = CheckedOption.Count(
        "--port",
        "The port; 0 takes a free one. Default: 8470.",
        0,
        65_535
    );
    private readonly Option<string?> _tokenFile = new("--token-file")
    {
        Description = "A file that holds the access token. Default: the variable HIL_TOKEN.",
        HelpName = "FILE",
    };
    private readonly Option<string[]> _hosts = new("--allow-host")
    {
        Description = "A further name by which clients call this computer.",
        HelpName = "NAME",
    };
    private readonly Option<double?> _checkEvery = CheckedOption.Number(
        "--check-every",
        "TIME",
        "Check the calibration this often, such as 30min.",
        1,
        TimeSpan.FromDays(30).TotalSeconds,
        Dimension.Time
    );

    private readonly Option<bool> _untilInputEnds = new("--until-input-ends")
    {
        Description = "Stop when standard input is closed, as it is when the program that started the service ends.",
    };

    public ServeCommand()
        : base("serve", "Own the bench, queue jobs, and serve the dashboard and the HTTP API.")
    {
        Add(BenchArguments.Bench);
        this.AddOptions(
            _listen,
            _port,
            _tokenFile,
            _hosts,
            _checkEvery,
            _untilInputEnds,
            BenchArguments.Seed,
            BenchArguments.Store,
            BenchArguments.Pty
        );

        SetAction(RunAsync);
    }

    private async Task RunAsync(ParseResult arguments, CancellationToken cancellationToken)
    {
        var options = ReadOptions(arguments);
        var bench = BenchArguments.LoadBench(arguments);
        var terminal = new Terminal(arguments);
        using var store = BenchArguments.OpenStore(arguments);
        await using var hosted = await HostedBench.StartAsync(
            bench,
            terminal,
            cancellationToken,
            arguments.GetValue(BenchArguments.Pty)
        );
        var benchOperator = new BenchOperator(hosted.Session, store, terminal, HilRoot.ProceduresOf(arguments));
        await using var app = BenchService.Create(benchOperator, store, options, AddLifetime);
        await app.StartAsync(cancellationToken);

        var url = app.Urls.First();
        terminal.Write(new { Url = url }, $"The dashboard is at {url}/ until Ctrl+C.");

        // The service has reported that it is ready, so a signal from now on is handled by the shutdown below.
        await terminal.Out.FlushAsync(CancellationToken.None);
        if (arguments.GetValue(_untilInputEnds))
        {
            StopAtEndOfInput(app.Lifetime);
        }

        await app.WaitForShutdownAsync(cancellationToken);
        // To systemd a stop that it asked for is a success. Anywhere else a signal is an interruption, as for every
        // command.
        if (!SystemdHelpers.IsSystemdService())
        {
            cancellationToken.ThrowIfCancellationRequested();
        }
    }

    // Each of the last two takes over only when the process runs under that service manager.
    private static void AddLifetime(IServiceCollection services) =>
        services
            .AddSingleton<IHostLifetime, CommandLifetime>()
            .AddSystemd()
            .AddWindowsService(service => service.ServiceName = "HilTestbed");

    // Reading the console cannot be cancelled, so it gets a thread that does not keep the process alive.
    private static void StopAtEndOfInput(IHostApplicationLifetime lifetime)
    {
        var watcher = new Thread(() =>
        {
            Console.OpenStandardInput().CopyTo(Stream.Null);
            lifetime.StopApplication();
        });
        watcher.IsBackground = true;
        watcher.Start();
    }

    private static IPAddress ParseAddress(string text)
    {
        if (text == "localhost")
        {
            return IPAddress.Loopback;
        }

        // The parser would accept an IPv6 address with a port, and ignore the port.
        var hasPort = text.Contains("]:", StringComparison.Ordinal);
        if (hasPort || !IPAddress.TryParse(text, out var address))
        {
            throw new InputException(
                $"--listen is {UserText.Quote(text)}; "
                    + "it must be an IP address such as 127.0.0.1, with the port in --port."
            );
        }

        return address;
    }

    private ServiceOptions ReadOptions(ParseResult arguments)
    {
        var address = ParseAddress(arguments.GetRequiredValue(_listen));
        var token = arguments.GetValue(_tokenFile) is { } file
            ? TextFile.Read(file, MaxTokenFileBytes).Trim()
            : Environment.GetEnvironmentVariable("HIL_TOKEN");
        var options = new ServiceOptions(
            new IPEndPoint(address, arguments.GetValue(_port) ?? ServiceOptions.DefaultPort),
            token,
            arguments.GetValue(_hosts) ?? [],
            arguments.GetValue(_checkEvery) is { } seconds ? TimeSpan.FromSeconds(seconds) : null
        );
        options.Validate();
        return options;
    }
}
