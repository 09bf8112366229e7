using System.CommandLine;
using Hil.Core.Input;
using Hil.Drivers;
using Hil.Drivers.Transports;
using Hil.Host.CommandLine;
using UnitsNet;

namespace Hil.Host.Devices;

/// <summary>The resource and the options of the commands that talk to one device.</summary>
internal sealed class DeviceArguments
{
    private readonly Argument<string> _resource = new("RESOURCE") { Description = "A VISA resource string, such as ASRL/dev/ttyACM0::INSTR or TCPIP::host::5025::SOCKET." };
    private readonly Option<string?> _timeout = new("--timeout") { Description = "How long a reply may take. Default: 3.", HelpName = "SECONDS" };
    private readonly Option<int?> _baud = new("--baud") { Description = "The serial line's rate. Default: 115200.", HelpName = "RATE" };
    private readonly Option<bool> _dtr = new("--dtr") { Description = "Raise DTR, which boards with native USB wait for." };
    private readonly Option<string?> _bias = new("--max-bias") { Description = "The highest voltage on any element. Default: the board's own limit.", HelpName = "VOLTS" };
    private readonly Option<string?> _slew = new("--max-slew") { Description = "How fast a DAC's output may move.", HelpName = "VOLTS/S" };

    public DeviceArguments(Command command, bool drivesElements)
    {
        command.Add(_resource);
        Option[] options = drivesElements ? [_timeout, _baud, _dtr, _bias, _slew] : [_timeout, _baud, _dtr];
        Array.ForEach(options, command.Add);
    }

    public DeviceOptions Options(ParseResult arguments)
    {
        var resource = arguments.GetRequiredValue(_resource);
        var options = new DeviceOptions(VisaResource.Parse(resource).Address, resource) { Logger = new Terminal(arguments), Dtr = arguments.GetValue(_dtr) ? true : null };
        return options with
        {
            Baud = arguments.GetValue(_baud) ?? options.Baud,
            Timeout = Quantity(arguments, _timeout, Dimension.Time, 0.001, 3600) is { } seconds ? TimeSpan.FromSeconds(seconds) : options.Timeout,
        };
    }

    public SafetyLimits Limits(ParseResult arguments) => new()
    {
        Bias = Quantity(arguments, _bias, Dimension.Voltage, 1e-3, 1000) is { } volts ? ElectricPotential.FromVolts(volts) : null,
        Slew = Quantity(arguments, _slew, Dimension.SlewRate, 0.1, 1e12) is { } slew ? ElectricPotentialChangeRate.FromVoltsPerSeconds(slew) : null,
    };

    private static double? Quantity(ParseResult arguments, Option<string?> option, Dimension dimension, double min, double max) =>
        arguments.GetValue(option) is not { } text ? null
        : dimension.TryParse(text, out var value) && value >= min && value <= max ? value
        : throw new InputException(FormattableString.Invariant($"{option.Name} is {UserText.Quote(text)}; it must be a {dimension.Name} from {min:G4} to {max:G4} {dimension.BaseUnit}."));
}
