groups: {river: {rate: 0.05, repair: 48}}
