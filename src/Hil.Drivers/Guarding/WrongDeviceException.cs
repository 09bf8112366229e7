using Hil.Core.Input;

namespace Hil.Drivers.Guarding;

/// <summary>Another device answers where a guardian was to find its source.</summary>
internal sealed class WrongDeviceException(DeviceOptions options, DeviceIdentity found)
    : DeviceException(
        options.Name,
        $"{options.Resource} is now {UserText.Quote(found.ToString())}, which was left alone."
    );
