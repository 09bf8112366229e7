using Hil.Core.Input;

namespace Hil.Drivers;

/// <summary>The drivers that devices can be opened with. It never changes; adding gives a new one.</summary>
public sealed class DriverRegistry
{
    private DriverRegistry(IReadOnlyList<Driver> drivers) => Drivers = drivers;

    /// <summary>The drivers of this release.</summary>
    public static DriverRegistry BuiltIn { get; } = new([.. BuiltInDrivers.All]);

    /// <summary>In the order in which they were added.</summary>
    public IReadOnlyList<Driver> Drivers { get; }

    /// <summary>These and one more.</summary>
    /// <exception cref="InputException">Its name is not allowed, or is taken for its kind of device.</exception>
    public DriverRegistry With(Driver driver)
    {
        var type = driver.GetType().Name;
        RegisteredName.Check(driver.Name, type);
        if (Find(driver.Kind, driver.Name) is not null)
        {
            throw new InputException(
                $"{type}: there is a {EnumWords.Of(driver.Kind)} driver {driver.Name} already; choose another name."
            );
        }

        return new DriverRegistry([.. Drivers, driver]);
    }

    /// <summary>Whether a driver of any kind has this name.</summary>
    internal bool Has(string name) => Drivers.Any(driver => IsNamed(driver, name));

    /// <summary>The driver that the options name, or else the last one that claims the device.</summary>
    internal Driver Choose(DeviceKind kind, DeviceOptions options)
    {
        var candidates = Drivers.Where(driver => driver.Kind == kind).ToArray();
        if (options.Driver is null)
        {
            return candidates.Last(driver => driver.Claims(options));
        }

        if (Find(kind, options.Driver) is { } named)
        {
            return named;
        }

        var names = string.Join(", ", candidates.Select(driver => driver.Name));
        var allowed = candidates.Length > 1 ? $"one of {names}" : names;
        throw new InputException(
            $"{options.Name}: the driver is {UserText.Quote(options.Driver)}; "
                + $"it must be {allowed}. One of your own needs --plugin."
        );
    }

    private static bool IsNamed(Driver driver, string name) =>
        driver.Name.Equals(name.Trim(), StringComparison.OrdinalIgnoreCase);

    private Driver? Find(DeviceKind kind, string name) =>
        Drivers.FirstOrDefault(driver => driver.Kind == kind && IsNamed(driver, name));
}
