let broken = fn count => cuont in
